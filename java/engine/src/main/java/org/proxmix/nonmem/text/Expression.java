package org.proxmix.nonmem.text;

import java.util.List;
import java.util.function.Consumer;
import org.proxmix.model.Builtin;

/** An expression of abbreviated code, as it was written. Names are in capitals. */
public sealed interface Expression {
    record Constant(double value) implements Expression {}

    /** A variable, or with arguments, a function or an element such as THETA(1). */
    record Symbol(String name, List<Expression> arguments) implements Expression {}

    record Operation(Builtin operator, List<Expression> operands) implements Expression {}

    /** What verbatim code works out. The stream is refused if the value is needed. */
    record Verbatim(String text) implements Expression {}

    /** Visits each symbol in it. */
    default void eachSymbol(Consumer<Symbol> visitor) {
        if (this instanceof Symbol symbol) {
            visitor.accept(symbol);
            for (Expression argument : symbol.arguments()) argument.eachSymbol(visitor);
        } else if (this instanceof Operation operation) {
            for (Expression operand : operation.operands()) operand.eachSymbol(visitor);
        }
    }
}
