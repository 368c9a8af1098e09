// Package modelcheck stands in for the one function of the public package modelcheck that has a fuller model here.
package modelcheck

import (
	"context"

	model "github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/context"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// WithCancel returns a context whose Done channel can be used too.
func WithCancel() (context.Context, context.CancelFunc) {
	if rc11.Current() == nil {
		panic("modelcheck.WithCancel: not called from a Test's body or from a thread started by Go")
	}
	return model.WithCancel(context.Background())
}
