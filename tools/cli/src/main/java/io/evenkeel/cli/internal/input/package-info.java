/** Reads users' files as they were saved: CSV, TSV, JSON Lines and plain text. */
@NullMarked
package io.evenkeel.cli.internal.input;

import org.jspecify.annotations.NullMarked;
