// Package hashmap is a typed hash map for any number of goroutines. It has the
// methods of [sync.Map], and those that the xsync library's Map adds, such as Compute.
//
// # How it works
//
// The table is an array of buckets, and a key's hash picks its bucket. As in the
// cache-line hash table of David, Guerraoui and Trigonakis ("Asynchronized
// Concurrency", ASPLOS 2015), writers lock the bucket and readers do not. As in
// Abseil's Swiss tables, each entry has a one-byte tag taken from its hash, so
// that one load tells a reader which of the bucket's slots may hold its key.
//
// Keys and values are stored in the bucket itself, so a reader may copy a slot
// while a writer changes it. Each bucket therefore has a version number, which the
// reader loads before and after the copy. If it has changed, the reader throws the
// copy away and tries again. That is how a seqlock works, and the fences are placed
// as in Hans Boehm's "Can Seqlocks Get Along with Programming Language Memory Models?"
// (MSPC 2012). But a seqlock's readers wait while a write is half done. Here a writer
// prepares an entry where no reader looks and reveals it with one store, so they need not.
//
// A resize moves the buckets to a new table a few at a time, as Java's
// ConcurrentHashMap does. A call that finds its bucket moved goes on to the new table.
//
// The function of a LoadOrCompute runs with no bucket locked. It holds a lock on its one key.
//
// To learn the algorithm, read [map.go] from top to bottom, and then [resize.go] and [loader.go].
//
// [map.go]: https://github.com/fenceline-go/fenceline/blob/main/hashmap/map.go
// [resize.go]: https://github.com/fenceline-go/fenceline/blob/main/hashmap/resize.go
// [loader.go]: https://github.com/fenceline-go/fenceline/blob/main/hashmap/loader.go
package hashmap
