/** Reads users' files as they were saved: CSV, TSV, JSON Lines, logs and plain text. */
@NullMarked
package io.evenkeel.cli.internal.input;

import org.jspecify.annotations.NullMarked;
