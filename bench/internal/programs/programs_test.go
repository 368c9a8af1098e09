package programs

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// A garbler turns the item 3 into 11, which in the server is the same client's.
type garbler struct{ channel }

func (g garbler) Enqueue(ctx context.Context, v int64) error {
	if v == 3 {
		v = 11
	}
	return g.channel.Enqueue(ctx, v)
}

func TestABrokenPipeFailsEveryProgram(t *testing.T) {
	broken := kind{new: func(capacity int) pipe { return garbler{make(channel, capacity)} }}
	programs := map[string]program{
		"request and reply": requestReply(1, true), "server": server, "bursts": bursts, "pipeline": pipeline(1),
		"latency": offered(time.Microsecond), "narrow stream": narrowStream,
	}
	if measuresCPU {
		programs["waiting"] = waiting(2, true)
	}
	for name, p := range programs {
		_, err := p(broken, 4)
		require.ErrorContains(t, err, "wrong", name)
	}
}

func TestAStrayItemFailsEverySelectLoop(t *testing.T) {
	for _, c := range []struct {
		kind
		receive selector
	}{{spscKind, selectItems}, {mpmcKind, selectBatches}, {channelKind, selectChannels(1)}, {channelKind, selectChannels(4)}} {
		stray := kind{new: func(capacity int) pipe {
			p := c.new(capacity)
			must(p.Enqueue(t.Context(), 7))
			return p
		}}
		_, err := fanIn(c.receive)(stray, 8)
		require.ErrorContains(t, err, "wrong order", c.name)
	}
}

// A doubler turns the reply 1 into 2.
type doubler struct{ channel }

func (d doubler) Dequeue(ctx context.Context) (int64, error) {
	v, err := d.channel.Dequeue(ctx)
	if cap(d.channel) == 1 {
		v *= 2
	}
	return v, err
}

func TestAWrongReplyFailsThePool(t *testing.T) {
	_, err := pool(kind{new: func(capacity int) pipe { return doubler{make(channel, capacity)} }}, 200)
	require.ErrorContains(t, err, "wrong")
}
