//go:build purego

package hashing

// With this tag, maphash.Comparable panics on a nil interface, and allocates.
const useMaphash = false
