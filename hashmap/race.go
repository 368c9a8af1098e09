//go:build race

package hashmap

// The race detector takes any two goroutines that use one bucket or one counter to be
// synchronized, and then misses their races on other data. With this many of each, writers
// of different keys seldom meet.
const fewestBuckets = 16
