package rc11

// Cleanup has thread 0 call f after all the threads have ended, last added first. If the
// run fails or is dropped, f is called all the same, and ends at its first operation.
func (t *Thread) Cleanup(f func()) { t.x.cleanups = append(t.x.cleanups, f) }

// outliveOthers keeps thread 0 for the cleanups, which any thread may still add.
func (t *Thread) outliveOthers() {
	for {
		t.checkUnderway()
		t.op, t.site = operation{kind: finish}, 0
		t.leaveLoop()
		t.state, t.fair = lingering, false
		t.awaitTurn()
		if len(t.x.cleanups) == 0 {
			return
		}
		for _, other := range t.x.threads[1:] {
			t.hb.join(&other.hb)
			t.causes.join(&other.causes)
		}
		t.cleanUp()
	}
}

func (t *Thread) cleanUp() {
	for x := t.x; len(x.cleanups) > 0; {
		last := len(x.cleanups) - 1
		f := x.cleanups[last]
		x.cleanups = x.cleanups[:last]
		f()
	}
}
