package crawler

import (
	"context"
	"net"

	"golang.org/x/sync/semaphore"
)

const (
	// An answer takes memory in steps, of which the first is free.
	memoryStep  = 128 << 10
	memorySteps = 768
	// Answers that find all steps taken queue for one of a few permits to
	// finish regardless. Without these, half-read answers could wait for each
	// other for good.
	overdrafts = 4
)

// memory bounds the bytes of all answers that are being read or stored. A
// tarpit holds only what it has sent, and small answers never wait.
type memory struct{ steps, overdrafts *semaphore.Weighted }

func newMemory() *memory {
	return &memory{semaphore.NewWeighted(memorySteps), semaphore.NewWeighted(overdrafts)}
}

// lease is the memory that one turn holds.
type lease struct {
	memory    *memory
	received  int64
	steps     int64
	overdrawn bool
}

func (l *lease) cover(ctx context.Context) error {
	for !l.overdrawn && l.received >= (l.steps+1)*memoryStep {
		if l.memory.steps.TryAcquire(1) {
			l.steps++
			continue
		}
		if err := l.memory.overdrafts.Acquire(ctx, 1); err != nil {
			return err
		}
		l.overdrawn = true
	}
	return nil
}

func (l *lease) release() {
	if l.steps > 0 {
		l.memory.steps.Release(l.steps)
	}
	if l.overdrawn {
		l.memory.overdrafts.Release(1)
	}
	*l = lease{memory: l.memory}
}

// meter makes reading from conn wait for memory, until ctx ends.
func (l *lease) meter(ctx context.Context, conn net.Conn) net.Conn {
	return &meteredConn{conn, ctx, l}
}

type meteredConn struct {
	net.Conn
	ctx   context.Context // of the request, as Read takes none
	lease *lease
}

func (c *meteredConn) Read(p []byte) (int, error) {
	if err := c.lease.cover(c.ctx); err != nil {
		return 0, err
	}
	n, err := c.Conn.Read(p[:min(len(p), memoryStep)])
	c.lease.received += int64(n)
	return n, err
}
