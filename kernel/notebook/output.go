package notebook

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/phylonb/phylonb/kernel/internal/jupyter"
	"github.com/phylonb/phylonb/kernel/internal/screen"
)

// An OutputKind says what an output is, in the words of the file format.
type OutputKind string

// The kinds of output.
const (
	Stream  OutputKind = "stream"         // printed text
	Display OutputKind = "display_data"   // a value shown by package display
	Result  OutputKind = "execute_result" // the value of the last expression
	Failure OutputKind = "error"
)

// An Output is one thing that a cell printed or showed.
type Output struct {
	Kind OutputKind
	Name string            // "stdout" or "stderr" for a Stream; the kind of error for a Failure
	Text string            // the text of a Stream; the message of a Failure
	Data map[string][]byte // the forms of a Display or a Result, as in [cells.Bundle]

	traceback []string
	metadata  object
	rest      object
}

func richOutput(kind OutputKind, b screen.Bundle) Output {
	return Output{Kind: kind, Data: b.Data, metadata: jupyter.Encode(b).Metadata}
}

func failureOutput(err error) Output {
	failure := jupyter.FailureOf(err)
	return Output{Kind: Failure, Name: failure.Name, Text: failure.Message, traceback: failure.Traceback}
}

// isLiveControls reports whether the output is the widgets of display.Interact.
func (o Output) isLiveControls() bool { return o.Data[jupyter.WidgetMIME] != nil }

func parseOutput(text []byte) (o Output, err error) {
	var data object
	o.rest, err = take(text, field{"output_type", &o.Kind}, field{"name", &o.Name}, field{"text", (*multiline)(&o.Text)},
		field{"ename", &o.Name}, field{"evalue", &o.Text}, field{"traceback", &o.traceback},
		field{"data", &data}, field{"metadata", &o.metadata}, field{"execution_count", new(int)})
	if err != nil {
		return o, err
	}
	o.Data, err = decodeData(data)
	return o, err
}

func decodeData(data object) (map[string][]byte, error) {
	decoded := map[string][]byte{}
	for mime, value := range data {
		if jupyter.IsJSON(mime) {
			decoded[mime] = value
			continue
		}
		var text multiline
		err := json.Unmarshal(value, &text)
		if decoded[mime] = []byte(text); err == nil && jupyter.IsBinary(mime) {
			decoded[mime], err = base64.StdEncoding.DecodeString(string(text))
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", mime, err)
		}
	}
	return decoded, nil
}

func (o Output) object(count int) object {
	known := object{"output_type": jupyter.Raw(o.Kind)}
	switch o.Kind {
	case Stream:
		known["name"], known["text"] = jupyter.Raw(o.Name), asLines(o.Text)
	case Failure:
		known["ename"], known["evalue"] = jupyter.Raw(o.Name), jupyter.Raw(o.Text)
		known["traceback"] = jupyter.Raw(append([]string{}, o.traceback...))
	default:
		data := jupyter.Encode(screen.Bundle{Data: o.Data}).Data
		for mime, text := range o.Data {
			if strings.HasPrefix(mime, "text/") || mime == "image/svg+xml" {
				data[mime] = asLines(string(text))
			}
		}
		known["data"], known["metadata"] = jupyter.Raw(data), orEmpty(o.metadata)
	}
	if o.Kind == Result {
		known["execution_count"] = asCount(count)
	}
	return with(o.rest, known)
}
