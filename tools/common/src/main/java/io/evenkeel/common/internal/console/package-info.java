/** A command's streams, output files, logs and errors. */
@NullMarked
package io.evenkeel.common.internal.console;

import org.jspecify.annotations.NullMarked;
