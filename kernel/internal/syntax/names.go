package syntax

import (
	"go/ast"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// versionMark is a letter, so that a versioned name is still an identifier.
const versionMark = "ǂ"

var version = regexp.MustCompile(versionMark + `\d+`)

// Versioned returns a name for one of several variables that a cell calls name.
func Versioned(name string, n int) string { return name + versionMark + strconv.Itoa(n) }

// Plain returns text with its versioned names and one-value calls as the user wrote them.
func Plain(text string) string {
	if !strings.Contains(text, versionMark) {
		return text
	}
	return withoutImplied(version.ReplaceAllString(text, ""))
}

func isNamePart(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// NameStart returns where the name around offset starts, or offset if there is none.
func NameStart(text string, offset int) int {
	return len(strings.TrimRightFunc(text[:offset], isNamePart))
}

// NameEnd returns where the name around offset ends, or offset if there is none.
func NameEnd(text string, offset int) int {
	return len(text) - len(strings.TrimLeftFunc(text[offset:], isNamePart))
}

// Role is how an identifier is used.
type Role int

// The roles of an identifier x.
const (
	Operand   Role = iota
	Called         // x(...)
	Qualifier      // x.y
	Key            // T{x: ...}, where x may name a field
)

// Names calls visit for each identifier in node that declares or refers to
// something in a scope, which leaves out fields, methods and labels.
func Names(node ast.Node, visit func(*ast.Ident, Role)) {
	as := func(e ast.Expr, role Role) {
		if id, ok := e.(*ast.Ident); ok {
			visit(id, role)
		} else {
			Names(e, visit)
		}
	}
	members := func(list *ast.FieldList) {
		for _, field := range list.List {
			Names(field.Type, visit)
		}
	}
	ast.Inspect(node, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			visit(n, Operand)
		case *ast.SelectorExpr:
			as(n.X, Qualifier)
		case *ast.KeyValueExpr:
			as(n.Key, Key)
			as(n.Value, Operand)
		case *ast.CallExpr:
			as(n.Fun, Called)
			for _, arg := range n.Args {
				as(arg, Operand)
			}
		case *ast.StructType:
			members(n.Fields)
		case *ast.InterfaceType:
			members(n.Methods)
		case *ast.LabeledStmt:
			Names(n.Stmt, visit)
		case *ast.BranchStmt:
		default:
			return true
		}
		return false
	})
}

// Clone returns a deep copy of node, with the same positions.
func Clone[N ast.Node](node N) N { return clone(reflect.ValueOf(node)).Interface().(N) }

func clone(v reflect.Value) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	switch {
	case v.IsZero():
	case v.Kind() == reflect.Pointer:
		copied.Set(clone(v.Elem()).Addr())
	case v.Kind() == reflect.Interface:
		copied.Set(clone(v.Elem()))
	case v.Kind() == reflect.Slice:
		for _, element := range v.Seq2() {
			copied.Set(reflect.Append(copied, clone(element)))
		}
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			copied.Field(i).Set(clone(v.Field(i)))
		}
	default:
		copied.Set(v)
	}
	return copied
}
