//go:build modelcheck

package core

import (
	"context"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/park"
)

// Model threads do not use the buckets, whose fences would order more than C++ promises.

func wait(ctx context.Context, key unsafe.Pointer, changed func() bool) error {
	if modelled, err := park.ModelWait(ctx, key, changed); modelled {
		return err
	}
	return park.For(key).Wait(ctx, key, changed)
}

func notify(key unsafe.Pointer, all bool) {
	if !park.ModelNotify(key, all) {
		park.For(key).Notify(key, all)
	}
}
