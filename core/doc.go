// Package core is the C++20 atomics library for Go: every operation with an
// explicit memory [Order], fences, and wait and notify.
//
// Compilers and processors reorder memory accesses, and other goroutines can notice. A
// memory order says which reorderings are forbidden around an atomic operation. Package
// sync/atomic has only the strongest order, [SeqCst], and weaker ones can be cheaper.
// [Choosing a memory order] is a guide to them, and the [glossary] explains the terms.
//
// The atomic types, apart from [Flag] and [Cursor], have three sets of methods:
//
//   - Those of sync/atomic, such as Load, Store and Add, have the order SeqCst. So a
//     program that uses that package's integers, Bool and Pointer need only change its import.
//   - Those that name their order, such as LoadAcquire and StoreRelease, cannot be given
//     an illegal one. They are also the most likely to be inlined.
//   - The C++ forms, such as LoadExplicit, FetchAdd and CompareExchange, take orders as
//     arguments and panic on an illegal one. Where such a method is inlined, checking a
//     constant order costs nothing.
//
// FetchXor, FetchMin, FetchMax and float arithmetic are loops of compare-exchange. If
// another goroutine changes the value first, they pause for up to a few microseconds
// before they retry.
//
// # Waiting
//
// Wait parks a goroutine, which then sleeps and uses no CPU. A store alone does not wake
// it, so call NotifyOne or NotifyAll after the store. In a [testing/synctest] bubble a
// parked Wait is durably blocked, and must be woken from the same bubble.
//
// # Back ends
//
// On amd64 with Go 1.26 or 1.27, a Relaxed or Release store compiles to a plain
// move. That rests on the behaviour of those compilers, which tests check by
// reading the generated code, and not on Go's memory model. Other releases and
// architectures, -race and -tags purego use sync/atomic, which behaves the same but
// makes most operations stronger than asked. [Architectures] lists the instructions.
//
// So neither the race detector nor a test on amd64 shows that an order is strong
// enough. Package [github.com/fenceline-go/fenceline/modelcheck] does.
//
// [Choosing a memory order]: https://github.com/fenceline-go/fenceline/blob/main/docs/memory-orders.md
// [glossary]: https://github.com/fenceline-go/fenceline/blob/main/docs/glossary.md
// [Architectures]: https://github.com/fenceline-go/fenceline/blob/main/docs/architectures.md
package core

//go:generate go run ./internal/gen
