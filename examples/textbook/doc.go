// Package textbook has no code of its own. Each of its folders holds one classic concurrent
// algorithm, written on package core with the weakest memory orders that are correct.
//
// [The guide] walks through them in order of difficulty: ticketlock, rcu, lamport,
// treiber, seqlock, vyukov, michaelscott and chaselev. To check them all, run
//
//	go test -tags modelcheck ./examples/textbook/...
//
// [The guide]: https://github.com/fenceline-go/fenceline/blob/main/docs/textbook.md
package textbook
