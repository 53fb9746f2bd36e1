/** The {@code sim} commands. */
@NullMarked
package io.evenkeel.cli.internal.sim;

import org.jspecify.annotations.NullMarked;
