//go:build (amd64 || 386 || arm.7 || arm64 || loong64 || mips || mipsle || mips64 || mips64le || ppc64 || ppc64le || riscv64 || s390x) && gc && !purego

package machine

// The fences of C++'s orders. docs/architectures.md gives the source of each
// architecture's mapping.

func AcquireFence()
func ReleaseFence()
func AcqRelFence()
func FullFence()

// Pause executes the processor's spin hint n times; n must be positive.
func Pause(n uint32)
