// Package backend is the seam between core and whatever carries out its
// operations. Build tags choose one of three back ends:
//
//   - tuned: amd64, on the Go releases whose generated code the tests have read.
//     Stores below SeqCst are plain moves.
//   - portable: sync/atomic, for -race, -tags purego, and every other
//     architecture, compiler and release, with the barriers that strengthen.go adds.
//   - modelcheck: -tags modelcheck hands each operation to the model checker.
//
// The instructions that sync/atomic lacks come from package machine.
//
// Callers have already checked their orders. A back end supplies:
//
//   - Name and Modelled;
//   - loads, stores and read-modify-writes for 32 and 64 bits, words and pointers
//     (native.go, store_*.go), 8 and 16 bits (narrow*.go) and 128 bits (wide*.go);
//   - Fence, SignalFence, LightFence and HeavyFence;
//   - NoteRead, NoteWrite, LoadRacy and StoreRacy, for non-atomic data (data.go).
package backend
