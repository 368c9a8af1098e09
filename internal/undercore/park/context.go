package park

import (
	"context"
	"unsafe"
)

var background = context.Background()

// IsBackground reports whether ctx is context.Background(), which never ends. It
// compares the interfaces' type words, where == or ctx.Err() would make a call.
func IsBackground(ctx context.Context) bool {
	return *(*unsafe.Pointer)(unsafe.Pointer(&ctx)) == *(*unsafe.Pointer)(unsafe.Pointer(&background))
}
