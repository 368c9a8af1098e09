package codegen

import "testing"

func TestBroadcastsFastPathsInline(t *testing.T) {
	assertInlined(t, map[probe]string{
		"(s *broadcast.Subscriber[int]) { s.TryDequeue() }":                       `takeOldest|tellProducers`,
		"(s *broadcast.Subscriber[*int], ctx context.Context) { s.Dequeue(ctx) }": `awaitItem|tellProducers`,
		"(q *broadcast.Queue[int], ctx context.Context) { q.Enqueue(ctx, 1) }":    `procPin|procUnpin|\.wait|serveAll|SafePoint|TryEnqueue|await`,
	})
}
