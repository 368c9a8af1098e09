package sortedmap

import (
	"encoding/binary"
	"strings"
)

// abbreviations stand in for the bounds of a table of strings, whose bytes are scattered
// over the heap. Each is a number made of the first bytes in which the bounds differ.
// Graefe and Larson call them poor man's normalized keys ("B-tree Indexes and CPU Caches",
// ICDE 2001).
type abbreviations struct {
	prefix string   // what all the bounds begin with
	heads  []uint64 // the eight bytes that follow it in each
}

func abbreviate[K any](bounds []K) abbreviations {
	if len(bounds) == 0 {
		return abbreviations{}
	}
	least, greatest := asString(bounds[0]), asString(bounds[len(bounds)-1])
	shared := 0
	for shared < min(len(least), len(greatest)) && least[shared] == greatest[shared] {
		shared++
	}
	heads := make([]uint64, len(bounds))
	for i, bound := range bounds {
		heads[i] = head(asString(bound), shared)
	}
	return abbreviations{least[:shared], heads}
}

// narrow returns the bounds that key has to be compared with, which are usually none.
// Those before lo are less than key, and those from hi on are greater.
func (a *abbreviations) narrow(key string) (lo, hi int) {
	if !strings.HasPrefix(key, a.prefix) {
		lo = len(a.heads) * oneIf(key > a.prefix)
		return lo, lo
	}
	h := head(key, len(a.prefix))
	hi = count(a.heads, h)
	for lo = hi; lo > 0 && a.heads[lo-1] == h; {
		lo--
	}
	return lo, hi
}

// head returns the eight bytes of s from the given index, as a number that sorts as they
// do. Zeros stand in for those past the end.
func head(s string, from int) (h uint64) {
	if last := len(s) - 8; last >= 0 {
		at := min(from, last)
		return binary.BigEndian.Uint64([]byte(s[at:at+8])) << (8 * uint(from-at))
	}
	for i := from; i < len(s); i++ {
		h |= uint64(s[i]) << (56 - 8*uint(i-from))
	}
	return h
}
