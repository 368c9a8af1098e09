package queue

import (
	"context"
	"time"
)

// Until returns a context that ends, with [context.Canceled], once stop is closed. It lets
// code that has a stop channel make the calls that wait:
//
//	job, err := jobs.Dequeue(queue.Until(stop))
//
// It starts no goroutine and allocates nothing, so there is nothing to cancel. If stop is
// nil the context never ends. Nothing may be sent on stop: a value would reach only one of
// the context's users, and Err panics if it finds one.
func Until(stop <-chan struct{}) context.Context { return until(stop) }

type until <-chan struct{}

func (until) Deadline() (deadline time.Time, ok bool) { return deadline, false }
func (until) Value(any) any                           { return nil }
func (until) String() string                          { return "queue.Until" }
func (stop until) Done() <-chan struct{}              { return stop }

func (stop until) Err() error {
	select {
	case _, sent := <-stop:
		if sent {
			panic("queue.Until: a value was sent on the stop channel; close it instead")
		}
		return context.Canceled
	default:
		return nil
	}
}
