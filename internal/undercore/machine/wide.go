//go:build (amd64 || arm64) && gc && !purego

package machine

// The 128-bit operations may be called only if LockFree128 reports true.

// Load128 is a SeqCst load.
//
//go:noescape
func Load128(p *Uint128) (v Uint128)

// Store128 is a Release store, or with seqCst a SeqCst one.
//
//go:noescape
func Store128(p *Uint128, v Uint128, seqCst bool)

// CompareExchange128 is SeqCst, and returns the value that it saw.
//
//go:noescape
func CompareExchange128(p *Uint128, old, v Uint128) (seen Uint128)
