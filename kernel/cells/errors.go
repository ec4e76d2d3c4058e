package cells

import (
	"fmt"
	"go/token"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// An Error is the failure of a cell.
type Error struct {
	// Name is the kind of failure: "CompileError", "Panic", "Error" for an error
	// value that stopped the cell, "Interrupt" or "Exit".
	Name    string
	Message string

	// Traceback is the whole report as lines of plain text: the message, each
	// place with its source, and any hint.
	Traceback []string

	// ExitCode is the status that was given to os.Exit, which may be 0.
	ExitCode int
}

// Error returns the message.
func (e *Error) Error() string { return e.Message }

const (
	maxProblems = 5
	maxCalls    = 8
)

func compileError(files *syntax.Files, problems ...syntax.Problem) *Error {
	e := &Error{Name: "CompileError", Message: problems[0].Message}
	if problems[0].Hint != "" {
		e.Message += " (" + problems[0].Hint + ")"
	}
	for i, problem := range problems {
		if i == maxProblems {
			e.Traceback = append(e.Traceback, fmt.Sprintf("and %d more", len(problems)-i))
			break
		}
		e.Traceback = append(e.Traceback, describe(files, "", problem)...)
	}
	return e
}

func describe(files *syntax.Files, prefix string, problem syntax.Problem) []string {
	lines := append(strings.Split(prefix+problem.Message, "\n"), excerpt(files, problem.Pos, "")...)
	if problem.Hint != "" {
		lines = append(lines, "  hint: "+problem.Hint)
	}
	return lines
}

// excerpt shows a place: its cell and line, the source, and a caret.
func excerpt(files *syntax.Files, pos token.Pos, function string) []string {
	place, ok := files.Locate(pos)
	if !ok {
		return nil
	}
	return placeLines(place, function)
}

func placeLines(place syntax.Place, function string) []string {
	heading := fmt.Sprintf("  %s, line %d", place.Name, place.Line)
	if function != "" {
		heading += ", in " + function
	}
	text := strings.TrimLeft(place.Text, " \t")
	before := text[:max(place.Column-(len(place.Text)-len(text)), 0)]
	return []string{heading + ":", "    " + strings.ReplaceAll(text, "\t", " "), "    " + strings.Repeat(" ", columns(before)) + "^"}
}

// columns returns the width of text in a fixed-width font.
func columns(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		case !unicode.Is(unicode.Mn, r):
			n++
		}
	}
	return n
}

// ordinaryError returns the failure for an error value, with the lines that show its place.
func ordinaryError(message string, place ...string) *Error {
	return &Error{Name: "Error", Message: message, Traceback: append(strings.Split("error: "+message, "\n"), place...)}
}

const overflowHint = "a function goes on calling itself; see that it has a case in which it stops. " +
	"If it has, recursion this deep is not supported in cells; write a loop"

func runError(files *syntax.Files, f *machine.Failure) *Error {
	e := &Error{Name: "Panic", Message: f.Message}
	heading, hint := "panic: "+f.Message, ""
	switch f.Cause {
	case machine.Interrupted:
		e.Name, heading = "Error", "error: "+f.Message
		if f.Message == "" {
			e.Name, e.Message, heading = "Interrupt", "interrupted", "interrupted"
		}
	case machine.Exited:
		e.Name, e.Message, e.ExitCode = "Exit", fmt.Sprint("exit status ", f.Status), f.Status
		heading = e.Message
	case machine.Overflowed:
		e.Message, hint = "stack overflow", overflowHint
		heading = "runtime error: " + e.Message
	case machine.Stopped:
		e.Name, heading = "Error", "error: "+f.Message
	}
	if f.InGoroutine && (f.Cause == machine.Panicked || f.Cause == machine.Stopped) {
		heading += " [in a goroutine]"
	}
	e.Traceback = append(strings.Split(heading, "\n"), stackLines(files, f.Stack)...)
	if hint != "" {
		e.Traceback = append(e.Traceback, "  hint: "+hint)
	}
	return e
}

// stackLines shows calls from the innermost out, and a recursive one once.
func stackLines(files *syntax.Files, stack []machine.Call) []string {
	var lines []string
	for shown := 0; len(stack) > 0; shown++ {
		if shown == maxCalls {
			return append(lines, "  (earlier calls left out)")
		}
		call, repeats := stack[0], 0
		for stack = stack[1:]; len(stack) > 0 && stack[0] == call; stack = stack[1:] {
			repeats++
		}
		lines = append(lines, excerpt(files, call.Pos, call.Function)...)
		if repeats > 0 {
			lines = append(lines, "  (called from the same place again)")
		}
	}
	return lines
}
