package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// socketBuffer keeps the kernel from absorbing much of what a client has not read.
const socketBuffer = 64 << 10

func startServer(t *testing.T, h http.Handler) (url string) {
	server := httptest.NewUnstartedServer(h)
	server.Config.ConnContext = func(ctx context.Context, c net.Conn) context.Context {
		assert.NoError(t, c.(*net.TCPConn).SetWriteBuffer(socketBuffer))
		return ctx
	}
	server.Start()
	t.Cleanup(server.Close)
	return server.URL
}

type client struct {
	io.Closer
	lines *bufio.Scanner
}

func connect(t *testing.T, url string) client {
	transport := &http.Transport{DisableKeepAlives: true, DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
		c, err := new(net.Dialer).DialContext(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return c, c.(*net.TCPConn).SetReadBuffer(socketBuffer)
	}}
	response, err := (&http.Client{Transport: transport}).Get(url)
	require.NoError(t, err)
	t.Cleanup(func() { response.Body.Close() })
	require.Equal(t, "text/event-stream", response.Header.Get("Content-Type"))
	return client{response.Body, bufio.NewScanner(response.Body)}
}

// next returns the fields of an event, or none at the end of the stream.
func (c client) next(t *testing.T) map[string]string {
	fields := map[string]string{}
	for c.lines.Scan() && c.lines.Text() != "" {
		name, value, _ := strings.Cut(c.lines.Text(), ": ")
		fields[name] = value
	}
	require.NoError(t, c.lines.Err())
	return fields
}

func TestASlowClientIsToldWhatItMissedAndHoldsUpNobody(t *testing.T) {
	const events = 200
	f, line := newFeed(8), strings.Repeat("x", 16<<10)
	url := startServer(t, f)
	slow, quick := connect(t, url), []client{connect(t, url), connect(t, url)}

	for id := 1; id <= events; id++ { // the slow client reads nothing meanwhile
		f.publish(line)
		for _, c := range quick {
			require.Equal(t, map[string]string{"id": strconv.Itoa(id), "data": line}, c.next(t))
		}
	}
	f.close()
	assert.Empty(t, quick[0].next(t))

	var received, missed int
	for event := slow.next(t); len(event) > 0; event = slow.next(t) {
		if event["event"] == "missed" {
			gap, err := strconv.Atoi(event["data"])
			require.NoError(t, err)
			missed += gap
			continue
		}
		received++
		require.Equal(t, strconv.Itoa(received+missed), event["id"])
	}
	assert.Equal(t, events, received+missed)
	assert.Greater(t, missed, events/2)
}

func TestAClientStartsWithTheNextEventAndMayLeave(t *testing.T) {
	f, served := newFeed(8), make(chan struct{})
	url := startServer(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		f.ServeHTTP(w, r)
		close(served)
	}))
	f.publish("before")
	c := connect(t, url)
	f.publish("after")
	assert.Equal(t, map[string]string{"id": "2", "data": "after"}, c.next(t))
	require.NoError(t, c.Close())
	<-served
}

func TestTheProgramServesTheTimeUntilItIsInterrupted(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	output, stdout := io.Pipe()
	status := make(chan int, 1)
	go func() {
		defer stdout.Close()
		status <- run(ctx, []string{"-port", "0", "-every", "1ms", "-padding", "3"}, stdout, t.Output())
	}()
	var url string
	_, err := fmt.Fscanf(output, "serving %s\n", &url)
	require.NoError(t, err)

	c := connect(t, url)
	event := c.next(t)
	for event["event"] == "missed" {
		event = c.next(t)
	}
	_, err = time.Parse(time.RFC3339Nano+"...", event["data"])
	assert.NoError(t, err)
	interrupt()
	assert.Zero(t, <-status)
}

func TestAPortThatIsTaken(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	var stdout, stderr strings.Builder
	assert.Equal(t, 1, run(t.Context(), []string{"-port", strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)}, &stdout, &stderr))
	assert.Contains(t, stderr.String(), "livefeed: listen tcp")
}

func TestHelpAndBadArguments(t *testing.T) {
	for args, want := range map[string]int{"-h": 0, "-every 0": 2, "-backlog 0": 2, "-padding -1": 2, "-port web": 2, "extra": 2} {
		var stdout, stderr strings.Builder
		assert.Equal(t, want, run(t.Context(), strings.Fields(args), &stdout, &stderr), args)
		assert.Contains(t, stderr.String(), "usage: livefeed", args)
		assert.Empty(t, stdout.String())
	}
}
