/** The commands that look into a state store, and delete from it. */
@NullMarked
package io.evenkeel.cli.internal.store;

import org.jspecify.annotations.NullMarked;
