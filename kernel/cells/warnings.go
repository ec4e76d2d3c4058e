package cells

import (
	"errors"
	"fmt"
	"go/token"
	"io/fs"
	"net"
	"sync"

	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// warnings gives each warning once for a line while one cell runs. A later cell
// that runs the line gets it again, since the earlier output may be gone.
type warnings struct {
	files *syntax.Files
	write func(lines []string)

	mu    sync.Mutex
	given map[warningKey]bool
	draws map[drawDigest]bool
}

type warningKey struct {
	source string
	line   int
	kind   string
}

func (w *warnings) startCell() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.given, w.draws = map[warningKey]bool{}, map[drawDigest]bool{}
}

func (w *warnings) key(kind string, pos token.Pos) warningKey {
	place, _ := w.files.Locate(pos)
	return warningKey{place.Name + place.Text, place.Line, kind}
}

func (w *warnings) wasGiven(kind string, pos token.Pos) bool {
	key := w.key(kind, pos)
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.given[key]
}

// once gives a warning, unless its line has had one of that kind.
func (w *warnings) once(kind string, warning syntax.Problem) {
	key := w.key(kind, warning.Pos)
	w.mu.Lock()
	given := w.given[key]
	w.given[key] = true
	w.mu.Unlock()
	if !given {
		w.write(describe(w.files, "warning: ", warning))
	}
}

func (w *warnings) all(warnings []syntax.Problem) {
	for _, warning := range warnings {
		w.once(warning.Message, warning)
	}
}

// Dropped implements lower.Host.
func (h *host) Dropped(call *check.Dropped, err error) {
	const kind = "dropped error"
	// It is usual to defer Close and also to call it, for its error.
	if call.Deferred && (errors.Is(err, fs.ErrClosed) || errors.Is(err, net.ErrClosed)) {
		return
	}
	if h.machine.Context().Err() != nil || h.warnings.wasGiven(kind, call.Pos) {
		return
	}
	message := fmt.Sprintf("%s failed, and its error is dropped: %v", call.Callee, err)
	h.warnings.once(kind, syntax.Problem{Pos: call.Pos, Message: message, Hint: call.Hint})
}
