// Package proof model-checks the containers, weakens each of their orders in turn,
// and stops their threads at every step. It has only tests, which run with ordinary memory
// watched:
//
//	go run ./cmd/modelcheck/internal/watchtest ./internal/test/proof
//
// docs/proofs.md gives the results.
package proof
