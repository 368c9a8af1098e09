package channel

import (
	"fmt"
	"reflect"
	"sync"
	"unsafe"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/goroutine"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

func address(real any) unsafe.Pointer {
	return (*[2]unsafe.Pointer)(unsafe.Pointer(&real))[1] // an interface holds a channel's address itself
}

// Made is given the result of make, and the number of its line.
func Made[C any](c C, line int) C {
	if t := rc11.Current(); t != nil {
		adopt(t, c).site = 1 << (line % 16)
	} else {
		NoteMadeOutside(c)
	}
	return c
}

// adopt returns the model of a channel that has just been made.
func adopt(t *rc11.Thread, real any) *channel {
	c := &channel{object: t.Object(address(real)), own: address(real), capacity: reflect.ValueOf(real).Cap()}
	c.object.Data = c
	c.changed()
	return c
}

var namesInUse run.State[map[string]int]

// find returns the model of a channel, or nil for a nil one. Its name is that of its first use.
func find(t *rc11.Thread, real any, name string) *channel {
	if address(real) == nil {
		return nil
	}
	c, known := t.Object(address(real)).Data.(*channel)
	if !known {
		c = copyIn(t, real, name)
	}
	if c.name == "" && name != "" && t.Tracing() {
		uses := namesInUse.Get()
		if *uses == nil {
			*uses = map[string]int{}
		}
		c.name = name
		if (*uses)[name]++; (*uses)[name] > 1 {
			c.name = fmt.Sprintf("%s#%d", name, (*uses)[name])
		}
	}
	return c
}

// outside records the channels that are older than the search, as an init function's are.
var outside struct {
	sync.Mutex
	made   map[uintptr]bool
	closed map[unsafe.Pointer][]item // with what they held, which cannot be put back
}

// NoteMadeOutside records a channel that nothing but the program's own code can use.
func NoteMadeOutside(real any) {
	const most = 1 << 16
	outside.Lock()
	defer outside.Unlock()
	if outside.made == nil {
		outside.made = map[uintptr]bool{}
	}
	if len(outside.made) < most {
		outside.made[uintptr(address(real))] = true
	}
}

// copyIn returns a model with the contents of an older channel, which each run then finds the same.
func copyIn(t *rc11.Thread, real any, name string) *channel {
	outside.Lock()
	defer outside.Unlock()
	c, p := adopt(t, real), address(real)
	c.own, c.site = nil, 1
	if c.buffer, c.closed = outside.closed[p]; !c.closed {
		c.buffer, c.closed = contents(real)
	}
	switch {
	case c.closed:
		if outside.closed == nil {
			outside.closed = map[unsafe.Pointer][]item{}
		}
		outside.closed[p] = c.buffer
	case !outside.made[uintptr(p)]:
		goroutine.Refuse(t, fmt.Sprintf("uses the channel %s, which comes from the standard library or from an earlier run, so the checker cannot see its other end", name))
	case goroutine.Outsiders():
		goroutine.Refuse(t, fmt.Sprintf("uses the channel %s, which a goroutine that was started before the test may also use. Start that goroutine in the test", name))
	}
	c.sends = len(c.buffer)
	c.changed()
	return c
}

// contents empties a real channel, and fills it again unless it is closed.
func contents(real any) (items []item, closed bool) {
	p := address(real)
	c := reflect.NewAt(reflect.ChanOf(reflect.BothDir, reflect.TypeOf(real).Elem()), unsafe.Pointer(&p)).Elem()
	var values []reflect.Value
	for range c.Len() + 1 {
		v, ok := c.TryRecv()
		if closed = v.IsValid() && !ok; ok {
			values, items = append(values, v), append(items, item{value: v.Interface()})
		}
	}
	for _, v := range values {
		if !closed {
			c.TrySend(v)
		}
	}
	return items, closed
}
