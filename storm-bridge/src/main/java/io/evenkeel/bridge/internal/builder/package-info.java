/** Edits a built topology, so that its balanced bolts and their senders run under Evenkeel. */
@NullMarked
package io.evenkeel.bridge.internal.builder;

import org.jspecify.annotations.NullMarked;
