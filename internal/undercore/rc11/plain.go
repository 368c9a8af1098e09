package rc11

import "unsafe"

// A plain is what race detection remembers of a non-atomic variable. Its value stays in
// the program's memory: without a race, the last write made is the only one to read.
type plain struct {
	write  plainAccess
	writer uint8
	users  uint16                  // a bit for each thread
	reads  [MaxThreads]plainAccess // each thread's last
}

type plainAccess struct {
	next uint16 // the index of its thread's next event, or 0 if there is no such access
	site site
}

// NoteRead fails the execution if a read of the variable at p is a data race.
func (t *Thread) NoteRead(p unsafe.Pointer) {
	v := t.plainAt(p, "read")
	again := v.reads[t.id] == t.plainAccess()
	v.reads[t.id] = t.plainAccess()
	if again {
		t.idleStep()
		t.mustFollow(p, v.writer, v.write, "write", "read")
	}
}

// NoteWrite fails the execution if a write to the variable at p is a data race.
func (t *Thread) NoteWrite(p unsafe.Pointer) {
	v := t.plainAt(p, "write")
	for reader := range t.x.threads {
		t.mustFollow(p, uint8(reader), v.reads[reader], "read", "write")
	}
	v.write, v.writer, t.idle.steps = t.plainAccess(), t.id, 0
}

func (t *Thread) plainAccess() plainAccess { return plainAccess{uint16(len(t.events) + 1), t.site} }

// plainAt returns the variable at p, having checked the access against its last write.
func (t *Thread) plainAt(p unsafe.Pointer, verb string) *plain {
	t.checkUnderway()
	x := t.x
	v := x.plains.find(p)
	if v == nil {
		v = x.plains.add(p)
		*v = plain{}
	}
	v.users |= 1 << t.id
	if x.tracer != nil {
		t.tracePlain(p, verb)
	}
	t.mustFollow(p, v.writer, v.write, "write", verb)
	return v
}

func (t *Thread) mustFollow(p unsafe.Pointer, thread uint8, a plainAccess, its, mine string) {
	if thread != t.id && t.hb[thread] < a.next {
		t.Abort(DataRace, "thread %d's %s of %s at %v does not happen before thread %d's %s at %v",
			thread, its, t.x.tracer.nameOf(p), t.x.where(a.site), t.id, mine, t.x.where(t.site))
	}
}
