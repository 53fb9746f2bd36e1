/** The entry point, and the options and output that all commands share. */
@NullMarked
package io.evenkeel.cli.internal;

import org.jspecify.annotations.NullMarked;
