//go:build !modelcheck

package backend

// The 8- and 16-bit operations are all built on LoadNarrow and
// CompareExchangeNarrow, from narrow_word.go or narrow_race.go.

func StoreNarrow[T Narrow](p *T, v T) { SwapNarrow(p, v, SeqCst) }

func CompareAndSwapNarrow[T Narrow](p *T, old, v T) bool {
	return CompareExchangeNarrow(p, old, v, SeqCst, SeqCst) == old
}

func CompareExchangeWeakNarrow[T Narrow](p *T, old, v T, success, failure Order) (seen T, ok bool) {
	seen = CompareExchangeNarrow(p, old, v, success, failure)
	return seen, seen == old
}

func SwapNarrow[T Narrow](p *T, v T, o Order) T { return update(p, 0, v, 0, o) }
func AddNarrow[T Narrow](p *T, v T, o Order) T  { return update(p, ^T(0), 0, v, o) + v }
func AndNarrow[T Narrow](p *T, v T, o Order) T  { return update(p, v, 0, 0, o) }
func OrNarrow[T Narrow](p *T, v T, o Order) T   { return update(p, ^T(0), v, 0, o) }

// update keeps some bits, sets some, and then adds. It returns the old value.
func update[T Narrow](p *T, keep, set, add T, o Order) T {
	for old := LoadNarrow(p, Relaxed); ; {
		seen := CompareExchangeNarrow(p, old, (old&keep|set)+add, o, Relaxed)
		if seen == old {
			return old
		}
		old = seen
	}
}
