//go:build !(amd64 || arm64) || !gc || purego

package machine

// LockFree128 is false, so the functions below are never called.
func LockFree128() bool { return false }

const no128 = "machine: no 128-bit operations"

func Load128(*Uint128) Uint128                            { panic(no128) }
func Store128(*Uint128, Uint128, bool)                    { panic(no128) }
func CompareExchange128(_ *Uint128, _, _ Uint128) Uint128 { panic(no128) }
