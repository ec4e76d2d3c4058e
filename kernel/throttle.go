package kernel

import "time"

// Jupyter Server discards a cell's output once, within three seconds, it has had
// 3,000 messages or 3 MB of printed text. Each burst here, with three seconds at
// its rate, stays under that.
const (
	messageBurst, messageRate = 1200, 500
	textBurst, textRate       = 600_000, 700_000
)

// Changes between standard output and standard error keep their exact order, and
// updates are all sent, for as long as these last. Then they are gathered.
const (
	changeBurst, changeRate = 1000, 20
	updateBurst, updateRate = 20, 5
)

// maxDelay is how long one cell is held back for the sake of those limits, unless
// it is known to come from a browser. Other clients, such as nbconvert, have none.
const maxDelay = 10 * time.Second

// A throttle is what the running request may still send.
type throttle struct {
	messages, text, changes, updates bucket
	delayed                          time.Duration // how long it has been held back
}

func newThrottle() throttle {
	return throttle{
		messages: bucket{burst: messageBurst, rate: messageRate},
		text:     bucket{burst: textBurst, rate: textRate},
		changes:  bucket{burst: changeBurst, rate: changeRate},
		updates:  bucket{burst: updateBurst, rate: updateRate},
	}
}

// A bucket is a leaky bucket: what is poured in drains at a steady rate a second,
// and it is full when it holds a burst.
type bucket struct {
	burst, rate float64
	emptyAt     time.Time
}

func (b *bucket) timeToDrain(amount float64) time.Duration {
	return time.Duration(amount / b.rate * float64(time.Second))
}

func (b *bucket) pour(amount int) {
	if now := time.Now(); b.emptyAt.Before(now) {
		b.emptyAt = now
	}
	b.emptyAt = b.emptyAt.Add(b.timeToDrain(float64(amount)))
}

// delay is how long it will be until the bucket has room.
func (b *bucket) delay() time.Duration {
	return max(time.Until(b.emptyAt.Add(-b.timeToDrain(b.burst))), 0)
}

// admit pours in one unit, if there is room.
func (b *bucket) admit() bool {
	if b.delay() > 0 {
		return false
	}
	b.pour(1)
	return true
}
