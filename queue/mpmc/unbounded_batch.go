package mpmc

// TryEnqueueBatch adds the items of src, and returns how many it added: all of
// them, unless the queue is closed. It claims many places in one atomic step.
func (q *Unbounded[T]) TryEnqueueBatch(src []T) (n int) {
	for n < len(src) {
		s := current(&q.tail)
		want := min(uint64(len(src)-n), s.length())
		first := s.reserve(want)
		for i := first; i < min(first+want, s.length()); i++ {
			c := &s.cells.Get()[i]
			if c.item.Set(src[n]); c.publish() { // if not, the same item tries the next cell
				n++
			}
		}
		if first >= s.length() {
			linked, closed := q.extend(s, first, src[n])
			if linked {
				n++
			} else if closed {
				break
			}
		}
		q.notify()
	}
	return n
}

// TryDequeueBatch fills dst until the queue is empty, and returns how many items
// it removed. It claims many places in one atomic step.
func (q *Unbounded[T]) TryDequeueBatch(dst []T) (n int) { return q.dequeueBatch(dst, true) }

func (q *Unbounded[T]) dequeueBatch(dst []T, recycle bool) (n int) {
	for n < len(dst) {
		s := current(&q.head)
		taken := s.taken.Load()
		if taken >= s.length() {
			isLast, moved := q.pass(&q.head, s)
			if isLast {
				break
			}
			if moved && recycle {
				q.recycle(s)
			}
			continue
		}
		reserved := s.reservedCells()
		if taken >= reserved {
			break
		}
		want := min(uint64(len(dst)-n), reserved-taken)
		end := s.taken.Add(want)
		for i := end - want; i < min(end, s.length()); i++ {
			if c := &s.cells.Get()[i]; c.arrives() {
				dst[n] = c.item.Get()
				c.spend()
				n++
			}
		}
	}
	return n
}
