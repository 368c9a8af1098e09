// Package mpmc has two queues for any number of producers and consumers.
//
// [Queue] has a fixed capacity, which may be 0. It is the faster one and does not allocate,
// but a thread that stalls in the middle of a call can hold up others. It is Dmitry Vyukov's
// bounded queue.
//
// [Unbounded] grows as needed and is lock-free, apart from what Go's allocator and
// collector do. It is Ramalhete and Correia's FAAArrayQueue.
//
// The source of each type opens with an explanation of its algorithm.
// Package [github.com/fenceline-go/fenceline/queue] describes what all the queues share,
// and defines the terms used here.
package mpmc
