package standin

import (
	"sync"
	"sync/atomic"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

// A Pool is a sync.Pool that keeps about Limit values at most. A Put happens before the Get
// that returns its value. Under the model checker it keeps one, and never loses it to the collector.
type Pool[T any] struct {
	Limit int32

	pool sync.Pool
	kept atomic.Int32 // too high after a collection, until a Get finds nothing
	only core.Pointer[T]
}

// Put offers p to a later Get.
func (pool *Pool[T]) Put(p *T) {
	if backend.Modelled {
		pool.only.StoreRelease(p) // pairs with the exchange in Get
	} else if pool.kept.Load() < pool.Limit {
		pool.kept.Add(1)
		pool.pool.Put(p)
	}
}

// Get returns a value that is now the caller's, or nil.
func (pool *Pool[T]) Get() *T {
	if backend.Modelled {
		return pool.only.Exchange(nil, core.Acquire) // pairs with the release in Put
	}
	p, ok := pool.pool.Get().(*T)
	if ok {
		pool.kept.Add(-1)
	} else {
		pool.kept.Store(0)
	}
	return p
}
