//go:build (amd64 || arm64) && gc && !purego

package machine

// Only -race builds use these. They are always built, so that the tests can run
// them under an emulator, where the race detector does not work.

//go:noescape
func CompareExchange8(p *uint8, old, v uint8) (seen uint8)

//go:noescape
func CompareExchange16(p *uint16, old, v uint16) (seen uint16)
