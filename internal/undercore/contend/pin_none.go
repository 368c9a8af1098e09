//go:build !(gc && !go1.28 && !purego && !modelcheck)

package contend

// CanPin reports whether Pin has any effect in this build.
const CanPin = false

func Pin() int { return 0 }
func Unpin()   {}
