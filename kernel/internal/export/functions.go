package export

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// A function is a function or method with all the bodies that it has had.
type function struct {
	key      string
	name     string
	isMethod bool
	generic  bool
	versions []version

	// For one that changes: the type of its variable, and a method that calls it.
	variableType string
	forwarder    string
}

type version struct {
	from                 *step
	declaration, literal string
}

func (p *Program) addFunction(decl *ast.FuncDecl, from *step) {
	if decl.Name.Name == "_" {
		return
	}
	if decl.Body == nil {
		p.refuse(decl.Pos(), "a function without a body is not supported; give %s one", decl.Name.Name)
		return
	}
	obj := p.plan.Info.Defs[decl.Name].(*types.Func)
	signature := obj.Signature()
	fn := &function{name: obj.Name(), isMethod: decl.Recv != nil, generic: signature.RecvTypeParams().Len()+signature.TypeParams().Len() > 0}
	if fn.isMethod {
		fn.key = fmt.Sprint(p.era, typekey.Layout(baseType(signature.Recv().Type())), fn.name)
	} else {
		fn.name = p.nameOf(obj)
		fn.key = fn.name
	}
	v := version{from: from, declaration: p.comment(decl) + p.text(decl)}
	if !fn.generic {
		v.literal = p.literal(decl)
		fn.variableType, fn.forwarder = p.indirection(signature, decl)
	}
	i := slices.IndexFunc(p.functions, func(other *function) bool { return other.key == fn.key })
	if i < 0 {
		fn.versions, p.functions = []version{v}, append(p.functions, fn)
		return
	}
	switch old := p.functions[i]; {
	case withoutComment(old.versions[len(old.versions)-1].declaration) == withoutComment(v.declaration):
	case fn.generic || old.variableType != fn.variableType:
		p.refuse(decl.Pos(), "exporting this change to the method %s is not supported; keep one version of it", check.FunctionName(decl))
	default:
		old.versions = append(old.versions, v)
	}
}

func baseType(receiver types.Type) types.Type {
	if pointer, ok := receiver.(*types.Pointer); ok {
		receiver = pointer.Elem()
	}
	return types.Unalias(receiver).(*types.Named).Origin()
}

// literal writes decl as a function literal that takes any receiver first.
func (p *Program) literal(decl *ast.FuncDecl) string {
	fields := decl.Type.Params.List
	if decl.Recv != nil {
		fields = slices.Concat(decl.Recv.List, fields)
	}
	var parameters []string
	for _, field := range fields {
		if len(field.Names) == 0 {
			parameters = append(parameters, "_ "+p.text(field))
		} else {
			parameters = append(parameters, p.text(field))
		}
	}
	results := ""
	if decl.Type.Results != nil {
		results = p.text(decl.Type.Results)
	}
	return fmt.Sprintf("func(%s) %s %s", strings.Join(parameters, ", "), results, p.text(decl.Body))
}

// variablePlace marks where a forwarder names its variable.
const variablePlace = "\x00"

func (p *Program) indirection(signature *types.Signature, decl *ast.FuncDecl) (variableType, forwarder string) {
	variables := slices.Collect(signature.Params().Variables())
	if signature.Recv() != nil {
		variables = slices.Insert(variables, 0, signature.Recv())
	}
	var parameterTypes, parameters, arguments, results []string
	for i, v := range variables {
		name, t := fmt.Sprint("arg", i), p.typeText(v.Type(), decl.Pos())
		argument := name
		if signature.Variadic() && i == len(variables)-1 {
			t, argument = "..."+strings.TrimPrefix(t, "[]"), name+"..."
		}
		parameterTypes, parameters, arguments = append(parameterTypes, t), append(parameters, name+" "+t), append(arguments, argument)
	}
	for v := range signature.Results().Variables() {
		results = append(results, p.typeText(v.Type(), decl.Pos()))
	}
	result, call := "("+strings.Join(results, ", ")+")", variablePlace+"("+strings.Join(arguments, ", ")+")"
	if len(results) > 0 {
		call = "return " + call
	}
	if signature.Recv() != nil {
		forwarder = fmt.Sprintf("func (%s) %s(%s) %s { %s }", parameters[0], decl.Name.Name, strings.Join(parameters[1:], ", "), result, call)
	}
	return "func(" + strings.Join(parameterTypes, ", ") + ") " + result, forwarder
}

// functionTexts returns the declarations, and has the steps set the functions that change.
func (p *Program) functionTexts() []string {
	var texts []string
	for _, fn := range p.functions {
		if len(fn.versions) == 1 {
			texts = append(texts, fn.versions[0].declaration)
			continue
		}
		variable := fn.name
		if fn.isMethod {
			variable = p.allocate("method "+fn.key, "current"+fn.name, true)
			texts = append(texts, strings.Replace(fn.forwarder, variablePlace, variable, 1))
		}
		p.variables = append(p.variables, variable+" "+fn.variableType)
		for _, v := range fn.versions {
			v.from.lines = slices.Insert(v.from.lines, 0, variable+" = "+v.literal)
		}
	}
	return texts
}
