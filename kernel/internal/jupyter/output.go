// Package jupyter holds what the protocol and the notebook file format share:
// the JSON forms of outputs and errors, and the description of the language.
package jupyter

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"strings"

	"github.com/phylonb/phylonb/kernel/cells"
	"github.com/phylonb/phylonb/kernel/internal/screen"
)

// Language is the language_info of the kernel and of its notebooks. The classic
// Notebook and JupyterLab pick their highlighting by codemirror_mode, and
// nbconvert by pygments_lexer.
type Language struct {
	CodeMirrorMode string `json:"codemirror_mode"`
	FileExtension  string `json:"file_extension"`
	MIMEType       string `json:"mimetype"`
	Name           string `json:"name"`
	PygmentsLexer  string `json:"pygments_lexer"`
	Version        string `json:"version"`
}

// Go describes the language of cells.
func Go() Language {
	return Language{CodeMirrorMode: "go", FileExtension: ".go", MIMEType: "text/x-go", Name: "go", PygmentsLexer: "go", Version: "1.26"}
}

// Rich is a value in all its forms, as Jupyter writes it.
type Rich struct {
	Data     map[string]json.RawMessage `json:"data"`
	Metadata map[string]json.RawMessage `json:"metadata"`
}

// WidgetMIME is the type of an output that shows live controls.
const WidgetMIME = "application/vnd.jupyter.widget-view+json"

// StillClass starts the HTML class of the output that stands in for live controls.
const StillClass = "phylonb-still-"

// Size is the size of an image on the page.
type Size struct {
	Height int `json:"height,omitempty"`
	Width  int `json:"width,omitempty"`
}

// IsBinary reports whether Jupyter holds data of a MIME type in base64.
func IsBinary(mime string) bool {
	return strings.HasPrefix(mime, "image/") && mime != "image/svg+xml" || mime == "application/pdf"
}

// IsJSON reports whether Jupyter holds data of a MIME type as JSON and not as a string.
func IsJSON(mime string) bool { return mime == "application/json" || strings.HasSuffix(mime, "+json") }

// Encode gives a bundle its JSON form.
func Encode(b screen.Bundle) Rich {
	rich := Rich{Data: map[string]json.RawMessage{}, Metadata: map[string]json.RawMessage{}}
	for mime, data := range b.Data {
		switch {
		case IsBinary(mime):
			rich.Data[mime] = Raw(base64.StdEncoding.EncodeToString(data))
			if b.Width > 0 || b.Height > 0 {
				rich.Metadata[mime] = Raw(Size{Height: b.Height, Width: b.Width})
			}
		case IsJSON(mime) && json.Valid(data):
			rich.Data[mime] = data
		default:
			rich.Data[mime] = Raw(string(data))
		}
	}
	return rich
}

// Raw is the JSON of a value that cannot fail to have one, with <, > and & left as they are.
func Raw[T any](v T) json.RawMessage {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(v); err != nil {
		panic(err)
	}
	return json.RawMessage(strings.TrimSuffix(text.String(), "\n"))
}

// A Failure is a cell's error, as Jupyter writes it.
type Failure struct {
	Name      string   `json:"ename"`
	Message   string   `json:"evalue"`
	Traceback []string `json:"traceback"`
}

// FailureOf describes an error, with its traceback in colour.
func FailureOf(err error) Failure {
	failure := Failure{Name: "Error", Message: err.Error()}
	var lines []string
	if cell, ok := errors.AsType[*cells.Error](err); ok {
		failure.Name, failure.Message, lines = cell.Name, cell.Message, cell.Traceback
	}
	if len(lines) == 0 {
		lines = []string{failure.Message}
	}
	for _, line := range lines {
		failure.Traceback = append(failure.Traceback, colour(line))
	}
	return failure
}

// colour tells the lines of a traceback apart by their indentation: a message,
// then places and hints, then source and its caret.
func colour(line string) string {
	paint := func(code string) string { return "\x1b[" + code + "m" + line + "\x1b[0m" }
	switch {
	case strings.TrimSpace(line) == "^" || !strings.HasPrefix(line, "  "):
		return paint("1;31")
	case strings.HasPrefix(line, "    "):
		return line
	case strings.HasPrefix(line, "  hint:"):
		return paint("32")
	}
	return paint("34")
}
