package broadcast

// StartAtLap makes a new queue seem to have been round its ring many times.
func (q *Queue[T]) StartAtLap(n uint64) {
	q.tail.Store(n * q.oneLap)
	for i := range q.slots {
		q.slots[i].stamp.Store((n - 1) * q.oneLap)
	}
}

// Known returns the position that the roster has for s.
func (s *Subscriber[T]) Known() uint64 { return s.q.roster[s.index].known }

// Filling reports whether a producer has claimed a slot and not yet stamped it.
func (q *Queue[T]) Filling() bool {
	lap, next := q.split(q.end())
	for i := range q.slots {
		if uint64(i) == next {
			lap -= q.oneLap
		}
		if !q.slots[i].holds(lap) {
			return true
		}
	}
	return false
}

// AskForHeadStart acts as a lossy subscriber that asks for the longest one, and then stalls.
func (q *Queue[T]) AskForHeadStart() { q.lapped.pauses.Store(maxHeadStart) }

// HeadStart returns the pauses that the next enqueue will make.
func (q *Queue[T]) HeadStart() uint32 { return q.lapped.pauses.Load() }
