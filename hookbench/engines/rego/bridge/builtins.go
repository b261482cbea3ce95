package main

import (
	"context"
	"strings"

	"github.com/open-policy-agent/opa/v1/types"
)

func builtinsOp(context.Context, *request) (result, error) {
	found := []result{}
	for _, builtin := range capabilities().Builtins {
		if builtin.Infix != "" || builtin.Deprecated || strings.HasPrefix(builtin.Name, "internal.") {
			continue
		}
		arguments := [][3]string{}
		for _, argument := range builtin.Decl.NamedFuncArgs().Args {
			arguments = append(arguments, describeType(argument))
		}
		found = append(found, result{
			"name": builtin.Name, "description": builtin.Description,
			"arguments": arguments, "result": describeType(builtin.Decl.NamedResult()),
		})
	}
	return result{"builtins": found}, nil
}

// describeType gives a name, a type and a description.
func describeType(of types.Type) [3]string {
	if one, isNamed := of.(*types.NamedType); isNamed {
		return [3]string{one.Name, types.Sprint(one.Type), one.Descr}
	} else if of == nil {
		return [3]string{}
	}
	return [3]string{"", types.Sprint(of), ""}
}
