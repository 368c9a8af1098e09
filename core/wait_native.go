//go:build !modelcheck

package core

import (
	"context"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/park"
)

// wait parks on key until changed reports true or ctx ends.
func wait(ctx context.Context, key unsafe.Pointer, changed func() bool) error {
	return park.For(key).Wait(ctx, key, changed)
}

func notify(key unsafe.Pointer, all bool) { park.For(key).Notify(key, all) }
