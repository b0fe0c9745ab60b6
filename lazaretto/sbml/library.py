"""The operators of SBML, and the annotation that carries what SBML has no word for."""

import re
from typing import Any
from xml.sax.saxutils import quoteattr

import libsbml

_NAMESPACE = "urn:lazaretto:sbml:1"


def xml_text(text: str) -> str:
    """With a space for each character that XML 1.0 cannot hold, even escaped."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def annotate(element: Any, **facts: object) -> None:
    if written := "".join(f" {key}={quoteattr(xml_text(str(value)))}" for key, value in facts.items() if value):
        element.setAnnotation(f'<annotation><facts xmlns="{_NAMESPACE}"{written}/></annotation>')


def facts_of(element: Any) -> dict[str, str]:
    annotation = element.getAnnotation()
    for node in map(annotation.getChild, range(annotation.getNumChildren())) if annotation else ():
        if node.getURI() == _NAMESPACE:
            return {node.getAttrName(i): node.getAttrValue(i) for i in range(node.getAttributesLength())}
    return {}


OPERATORS = {
    "+": libsbml.AST_PLUS, "-": libsbml.AST_MINUS, "*": libsbml.AST_TIMES, "/": libsbml.AST_DIVIDE,
    "^": libsbml.AST_FUNCTION_POWER, "neg": libsbml.AST_MINUS, "exp": libsbml.AST_FUNCTION_EXP,
    "log": libsbml.AST_FUNCTION_LN, "sqrt": libsbml.AST_FUNCTION_ROOT, "sin": libsbml.AST_FUNCTION_SIN,
    "cos": libsbml.AST_FUNCTION_COS, "min": libsbml.AST_FUNCTION_MIN, "max": libsbml.AST_FUNCTION_MAX,
    "abs": libsbml.AST_FUNCTION_ABS, "tanh": libsbml.AST_FUNCTION_TANH, "floor": libsbml.AST_FUNCTION_FLOOR,
    "<": libsbml.AST_RELATIONAL_LT, "<=": libsbml.AST_RELATIONAL_LEQ, "==": libsbml.AST_RELATIONAL_EQ,
    ">": libsbml.AST_RELATIONAL_GT, ">=": libsbml.AST_RELATIONAL_GEQ, "!=": libsbml.AST_RELATIONAL_NEQ,
    "and": libsbml.AST_LOGICAL_AND, "or": libsbml.AST_LOGICAL_OR, "not": libsbml.AST_LOGICAL_NOT,
}  # fmt: skip
