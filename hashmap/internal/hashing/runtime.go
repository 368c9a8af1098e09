//go:build !purego

package hashing

const useMaphash = true
