/** The commands {@code run} and {@code demo}. */
@NullMarked
package io.evenkeel.cli.internal.run;

import org.jspecify.annotations.NullMarked;
