//go:build !race

package hashmap

// fewestBuckets is the size of the smallest table.
const fewestBuckets = 1
