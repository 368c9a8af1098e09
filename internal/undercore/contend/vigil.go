package contend

// A Vigil waits for a goroutine that is pinned; see [Pin]. If that takes long, the kernel
// has descheduled its thread. Yielding to other goroutines would not help that thread,
// but leaving the core does.
type Vigil struct{ rounds uint8 }

// Wait pauses before the next look: it spins for longer each time, and then naps. In a
// build that cannot pin, it yields as well.
func (v *Vigil) Wait() {
	switch {
	case v.Spinning():
		Hint(1 << v.rounds)
		v.rounds++
	case CanPin:
		Nap()
	default:
		if Crowded() {
			Nap()
		}
		Yield()
	}
}

// Spinning reports whether the other goroutine may still be taken to be running.
func (v *Vigil) Spinning() bool { return v.rounds < SpinRounds && Possible() }
