package contend

// A Vigil waits for a goroutine that Go does not preempt, such as one that has called [Pin].
// If that takes long, the kernel has descheduled its thread. Yielding to other goroutines would
// not help that thread, but leaving the core does.
type Vigil struct{ rounds, naps uint8 }

// napsPerYield covers a goroutine that has been preempted after all, as it may be in a
// debugger's build. Together the naps outlast most of the kernel's time slices.
const napsPerYield = 128

// Wait pauses before the next look: it spins for longer each time, and then naps. With one
// processor, or in a build that cannot pin, it yields.
func (v *Vigil) Wait() {
	if v.Spinning() {
		Hint(1 << v.rounds)
		v.rounds++
		return
	}
	if (CanPin || Crowded()) && Nap() {
		if v.naps++; CanPin && v.naps%napsPerYield != 0 {
			return
		}
	}
	Yield()
}

// Spinning reports whether the other goroutine may still be taken to be running.
func (v *Vigil) Spinning() bool { return v.rounds < SpinRounds && Possible() }
