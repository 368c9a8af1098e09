package rc11

// MaxThreads is the most threads that one execution may start, the body included.
const MaxThreads = 16

// A clock is a set of events closed under program order: so many of each thread's first.
type clock [MaxThreads]uint16

func (c *clock) join(d *clock) {
	const usual = 4 // threads; this is the hottest loop of a search
	for i := range usual {
		c[i] = max(c[i], d[i])
	}
	if [MaxThreads - usual]uint16(d[usual:]) != [MaxThreads - usual]uint16{} {
		for i := usual; i < MaxThreads; i++ {
			c[i] = max(c[i], d[i])
		}
	}
}

func (c *clock) has(e *event) bool { return c[e.thread] >= e.index }

// A message is what a write passes to those that acquire it.
type message struct {
	released clock // for any acquire
	light    clock // released by Light fences, for Heavy ones
	heavy    clock // released by Heavy fences, for Light ones
}

func (m *message) join(n *message, asymmetric bool) {
	m.released.join(&n.released)
	if asymmetric {
		m.light.join(&n.light)
		m.heavy.join(&n.heavy)
	}
}

// A Moment is a point between two operations of a thread, in one execution.
type Moment struct {
	thread uint8
	serial int
	seen   clock
}

// Now returns the thread's present moment. It adds nothing to the execution.
func (t *Thread) Now() Moment {
	t.moments++
	return Moment{t.id, t.moments, t.hb}
}

// HappensBefore reports whether m happens before n. A call happens before another
// if the moment after its return happens before the moment before the other starts.
func (m Moment) HappensBefore(n Moment) bool {
	if m.thread == n.thread {
		return m.serial < n.serial
	}
	return n.seen[m.thread] > m.seen[m.thread]
}
