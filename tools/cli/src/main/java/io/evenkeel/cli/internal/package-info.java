/** The entry point of the full command. */
@NullMarked
package io.evenkeel.cli.internal;

import org.jspecify.annotations.NullMarked;
