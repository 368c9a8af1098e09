//go:build modelcheck && !purego && !race

package proof

import (
	"context"
	"unsafe"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/park"
	"github.com/fenceline-go/fenceline/modelcheck"
)

func init() { prove(parkSubject) }

// In the other scenarios a wait is C++'s. These show that package park delivers as much.
var parkSubject = subject{
	name:    "wait and notify",
	sources: []string{"internal/undercore/park/park.go"},
	scenarios: []*scenario{
		onBucket("Wait | Set NotifyOne"),
		onBucket("Wait | NotifyAll Set NotifyOne"),
		onBucket("Wait | Wait | Set NotifyAll"),
		onBucket("Wait | Wait | Set NotifyOne NotifyOne"),
		onBucket("Wait | WaitOther | Set NotifyOne SetOther"),
		onBucket("WaitContext | Cancel"),
		onBucket("WaitContext | Wait | Cancel Set NotifyOne"),
	},
}

// A bucketObject has two variables in one bucket. SetOther also notifies, and a
// WaitContext that succeeds passes its wake-up on, so every Wait must end.
type bucketObject struct {
	bucket   park.Bucket
	x, other core.Bool
	ctx      context.Context
	cancel   func()
}

func onBucket(script string) *scenario {
	return newScenario("", func() object {
		o := new(bucketObject)
		o.ctx, o.cancel = modelcheck.WithCancel()
		return o
	}, script)
}

func (o *bucketObject) do(call string, _ int) {
	switch call {
	case "Wait":
		o.wait(context.Background(), &o.x)
	case "WaitOther":
		o.wait(context.Background(), &o.other)
	case "WaitContext":
		if o.wait(o.ctx, &o.x) {
			o.bucket.Notify(unsafe.Pointer(&o.x), false)
		}
	case "Set":
		o.x.StoreRelaxed(true)
	case "SetOther":
		o.other.StoreRelaxed(true)
		o.bucket.Notify(unsafe.Pointer(&o.other), false)
	case "NotifyOne", "NotifyAll":
		o.bucket.Notify(unsafe.Pointer(&o.x), call == "NotifyAll")
	case "Cancel":
		o.cancel()
	default:
		unknown(call)
	}
}

func (o *bucketObject) wait(ctx context.Context, x *core.Bool) (changed bool) {
	changed = o.bucket.Wait(ctx, unsafe.Pointer(x), x.LoadRelaxed) == nil
	check(!changed || x.LoadRelaxed(), "a wait ended with the value unchanged")
	return changed
}

func (*bucketObject) verify() {}
