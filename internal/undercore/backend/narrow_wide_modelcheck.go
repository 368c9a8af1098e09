//go:build modelcheck

package backend

import (
	"runtime"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// The 8-, 16- and 128-bit operations. Each value is a location of its own in the
// model, whatever word it shares with its neighbours.

const LockFreeNarrow = true

func LoadNarrow[T Narrow](p *T, o Order) T         { return loadInt(p, o) }
func StoreNarrow[T Narrow](p *T, v T)              { storeInt(p, v, SeqCst) }
func StoreWeakNarrow[T Narrow](p *T, v T, o Order) { storeInt(p, v, o) }
func SwapNarrow[T Narrow](p *T, v T, o Order) T    { return updateInt(p, rc11.Swap, v, o) }
func AddNarrow[T Narrow](p *T, v T, o Order) T     { return updateInt(p, rc11.Add, v, o) + v }
func AndNarrow[T Narrow](p *T, v T, o Order) T     { return updateInt(p, rc11.And, v, o) }
func OrNarrow[T Narrow](p *T, v T, o Order) T      { return updateInt(p, rc11.Or, v, o) }

func CompareAndSwapNarrow[T Narrow](p *T, old, v T) bool {
	return strongInt(p, old, v, SeqCst, SeqCst) == old
}

func CompareExchangeNarrow[T Narrow](p *T, old, v T, success, failure Order) T {
	return strongInt(p, old, v, success, failure)
}

func CompareExchangeWeakNarrow[T Narrow](p *T, old, v T, success, failure Order) (T, bool) {
	return compareExchangeInt(p, old, v, success, failure, true)
}

// LockFree128 follows the architecture, so that the model checks what would run there.
func LockFree128() bool { return runtime.GOARCH == "amd64" || runtime.GOARCH == "arm64" }

func wideCell(p *Uint128) rc11.Cell   { return rc11.Cell{Addr: unsafe.Pointer(p), Size: 16} }
func wideValue(v Uint128) rc11.Value  { return rc11.Value{Lo: v.First, Hi: v.Second} }
func wideResult(v rc11.Value) Uint128 { return Uint128{v.Lo, v.Hi} }

func Load128(p *Uint128, o Order) Uint128     { return wideResult(modelLoad(wideCell(p), o)) }
func Store128(p *Uint128, v Uint128, o Order) { modelStore(wideCell(p), wideValue(v), o) }

func Swap128(p *Uint128, v Uint128, o Order) Uint128 {
	return wideResult(modelUpdate(wideCell(p), rc11.Swap, wideValue(v), o))
}

func CompareExchange128(p *Uint128, old, v Uint128, success, failure Order) Uint128 {
	seen, _ := modelCompareExchange(wideCell(p), wideValue(old), wideValue(v), success, failure, false)
	return wideResult(seen)
}
