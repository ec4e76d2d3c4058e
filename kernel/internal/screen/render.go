package screen

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"image"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"gonum.org/v1/gonum/mat"

	"github.com/phylonb/phylonb/phylo"
)

const (
	mimeText     = "text/plain"
	mimeHTML     = "text/html"
	mimeMarkdown = "text/markdown"
	mimeLaTeX    = "text/latex"
	mimePNG      = "image/png"
	mimeJPEG     = "image/jpeg"
	mimeSVG      = "image/svg+xml"
)

// Render returns values in the forms that a notebook can show. There is always
// a "text/plain" form, which for ordinary values is what fmt.Println prints,
// without the newline. Results, maps, matrices and slices of structs are also
// HTML tables; figures, trees and images are also pictures. Anything huge is
// cut short, and says so.
func Render(values ...any) (Bundle, error) {
	parts, err := renderEach(values)
	if err != nil {
		return Bundle{}, err
	}
	switch len(parts) {
	case 0:
		return textBundle(""), nil
	case 1:
		return parts[0], nil
	}
	var texts, blocks []string
	for _, part := range parts {
		texts, blocks = append(texts, string(part.Data[mimeText])), append(blocks, part.html())
	}
	return richBundle(mimeHTML, strings.Join(blocks, "\n"), strings.Join(texts, "\n")), nil
}

// renderEach returns a bundle for each rich value and each run of plain ones.
func renderEach(values []any) (parts []Bundle, err error) {
	defer func() { // A value's own methods are run, and may panic.
		switch r := recover().(type) {
		case nil:
		case error:
			err = fmt.Errorf("cannot show the value: %w", r)
		default:
			err = fmt.Errorf("cannot show the value: %v", r)
		}
	}()
	for _, value := range values {
		b, err := render(value, 0)
		if err != nil {
			return nil, err
		}
		if last := len(parts) - 1; last >= 0 && len(b.Data) == 1 && len(parts[last].Data) == 1 {
			parts[last].Data[mimeText] = slices.Concat(parts[last].Data[mimeText], []byte(" "), b.Data[mimeText])
			continue
		}
		parts = append(parts, b)
	}
	return parts, nil
}

func render(value any, depth int) (Bundle, error) {
	v := reflect.ValueOf(value)
	if !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return textBundle("<nil>"), nil
	}
	if method := v.MethodByName("Display"); method.IsValid() && isDisplayMethod(method.Type()) {
		return renderSubstitute(method, depth)
	}
	if b, ok, err := renderPhylo(value); ok {
		return b, err
	}
	switch x := value.(type) {
	case Bundle:
		return x.withText(), nil
	case interface{ HTML() string }:
		return sourceBundle(mimeHTML, x.HTML(), v), nil
	case interface{ Markdown() string }:
		return sourceBundle(mimeMarkdown, x.Markdown(), v), nil
	case interface{ LaTeX() string }:
		return sourceBundle(mimeLaTeX, asMathematics(x.LaTeX()), v), nil
	case *phylo.Table:
		return tableBundle(x), nil
	case interface{ Table() *phylo.Table }:
		if t := x.Table(); t != nil {
			return tableBundle(t), nil
		}
	case image.Image:
		return imageBundle(x)
	case mat.Matrix:
		return matrixBundle(x), nil
	}
	if matrix, ok := addressed(v).(mat.Matrix); ok { // gonum's matrices have their methods on the pointer
		return matrixBundle(matrix), nil
	}
	if v.Kind() == reflect.Func && !v.IsNil() && !printsItself(v) {
		return textBundle(plain(v) + " (a function: to call it, add parentheses)"), nil
	}
	if t := tabulate(v); t != nil {
		return tableBundle(t), nil
	}
	return textBundle(plain(v)), nil
}

func matrixBundle(m mat.Matrix) Bundle {
	if rows, columns := m.Dims(); rows == 0 || columns == 0 {
		return textBundle("(an empty matrix)")
	}
	return tableBundle(matrixTable(m))
}

// addressed returns a pointer to a copy of a struct, and nil for any other value.
func addressed(v reflect.Value) any {
	if v.Kind() != reflect.Struct {
		return nil
	}
	pointer := reflect.New(v.Type())
	pointer.Elem().Set(v)
	return pointer.Interface()
}

func isDisplayMethod(t reflect.Type) bool {
	return t.NumIn() == 0 && (t.NumOut() == 1 || t.NumOut() == 2 && t.Out(1) == reflect.TypeFor[error]())
}

// renderSubstitute renders what a Display method returns.
func renderSubstitute(method reflect.Value, depth int) (Bundle, error) {
	if depth > maxDepth {
		return Bundle{}, errors.New("cannot show the value: its Display method leads back to itself")
	}
	results := method.Call(nil)
	if len(results) == 2 && !results[1].IsNil() {
		return Bundle{}, results[1].Interface().(error)
	}
	return render(results[0].Interface(), depth+1)
}

func textBundle(text string) Bundle {
	return Bundle{Data: map[string][]byte{mimeText: []byte(text)}}
}

func richBundle(mime, source, text string) Bundle {
	b := textBundle(text)
	b.Data[mime] = []byte(source)
	return b
}

// sourceBundle holds the markup that v wrote for itself.
func sourceBundle(mime, source string, v reflect.Value) Bundle {
	if printsItself(v) {
		return richBundle(mime, source, plain(v))
	}
	return richBundle(mime, source, source)
}

// asMathematics puts delimiters round a bare formula.
func asMathematics(source string) string {
	s := strings.TrimSpace(source)
	if strings.Contains(strings.ReplaceAll(s, `\$`, ""), "$") || strings.HasPrefix(s, `\[`) || strings.HasPrefix(s, `\(`) ||
		strings.HasPrefix(s, `\begin{align}`) || strings.HasPrefix(s, `\begin{align*}`) || strings.HasPrefix(s, `\begin{equation`) {
		return source
	}
	return "$$" + s + "$$"
}

// withText returns a copy of b that has a plain form.
func (b Bundle) withText() Bundle {
	data := map[string][]byte{mimeText: []byte("[" + strings.Join(slices.Sorted(maps.Keys(b.Data)), ", ") + "]")}
	maps.Copy(data, b.Data)
	b.Data = data
	return b
}

// html returns the richest form of b as part of a page.
func (b Bundle) html() string {
	if source, ok := b.Data[mimeHTML]; ok {
		return string(source)
	}
	for _, mime := range []string{mimeSVG, mimePNG, mimeJPEG} {
		if _, ok := b.Data[mime]; ok {
			return "<div><img " + b.imageAttributes(mime) + "></div>"
		}
	}
	if source, ok := b.Data[mimeLaTeX]; ok {
		return "<div>" + html.EscapeString(string(source)) + "</div>"
	}
	var converted bytes.Buffer
	if source, ok := b.Data[mimeMarkdown]; ok && goldmark.Convert(source, &converted) == nil {
		return converted.String()
	}
	return "<pre>" + html.EscapeString(string(b.Data[mimeText])) + "</pre>"
}

func (b Bundle) imageAttributes(mime string) string {
	attributes := fmt.Sprintf(`src="data:%s;base64,%s" alt="%s"`,
		mime, base64.StdEncoding.EncodeToString(b.Data[mime]), html.EscapeString(string(b.Data[mimeText])))
	if b.Width > 0 {
		attributes += fmt.Sprintf(` width="%d"`, b.Width)
	}
	return attributes
}
