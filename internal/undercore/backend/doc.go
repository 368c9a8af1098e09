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
//   - NoteRead, NoteWrite, LoadRacy and StoreRacy, for non-atomic data (data.go);
//   - Pause, Yield and CanSpin, for spinning (spin.go);
//   - Mutex and Signal, on which package park builds waiting (sleep.go).
//
// The model checker also replaces core/wait_native.go, so that a wait orders
// no more than C++ says it does.
package backend
