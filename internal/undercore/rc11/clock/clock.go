// Package clock has the vector clocks of an execution.
package clock

// A Clock is a set of events closed under program order: so many of each thread's first.
// The zero value is empty, and a copy is independent of its original.
type Clock struct {
	near [nearby]uint32
	far  *[]uint32 // the other threads; shared between copies, so never changed
}

const nearby = 8

// At returns how many of a thread's events c has.
func (c *Clock) At(thread int) uint32 {
	if uint(thread) < nearby {
		return c.near[thread]
	}
	if c.far == nil || thread-nearby >= len(*c.far) {
		return 0
	}
	return (*c.far)[thread-nearby]
}

// Set makes c have the first n events of a thread.
func (c *Clock) Set(thread int, n uint32) {
	if uint(thread) < nearby {
		c.near[thread] = n
	} else {
		c.setFar(thread-nearby, n)
	}
}

func (c *Clock) setFar(i int, n uint32) {
	far := grown(c.far, i+1)
	far[i] = n
	c.far = &far
}

// Join adds the events of d to c.
func (c *Clock) Join(d *Clock) {
	const usual = 4 // threads; this is the hottest loop of a search
	c.near[0], c.near[1] = max(c.near[0], d.near[0]), max(c.near[1], d.near[1])
	c.near[2], c.near[3] = max(c.near[2], d.near[2]), max(c.near[3], d.near[3])
	if [nearby - usual]uint32(d.near[usual:]) == [nearby - usual]uint32{} && d.far == nil {
		return
	}
	for i := usual; i < nearby; i++ {
		c.near[i] = max(c.near[i], d.near[i])
	}
	switch {
	case includes(c.far, d.far):
	case includes(d.far, c.far):
		c.far = d.far
	default:
		far := grown(c.far, len(*d.far))
		for i, n := range *d.far {
			far[i] = max(far[i], n)
		}
		c.far = &far
	}
}

// Includes reports whether c has all the events of d.
func (c *Clock) Includes(d *Clock) bool {
	for i, n := range &d.near {
		if c.near[i] < n {
			return false
		}
	}
	return includes(c.far, d.far)
}

func includes(c, d *[]uint32) bool {
	if d == nil || c == d {
		return true
	}
	if c == nil || len(*c) < len(*d) { // the last entry is never zero
		return false
	}
	for i, n := range *d {
		if (*c)[i] < n {
			return false
		}
	}
	return true
}

// grown returns a copy with at least the given length.
func grown(far *[]uint32, length int) []uint32 {
	if far == nil {
		return make([]uint32, length)
	}
	result := make([]uint32, max(length, len(*far)))
	copy(result, *far)
	return result
}
