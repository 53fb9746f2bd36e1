package io.evenkeel.controller.internal.http;

import org.jspecify.annotations.Nullable;

/**
 * The answer of {@code /health}.
 *
 * @param status {@code up}; {@code joining} while the node is in no cluster; {@code degraded} while
 *     it is in one, but cannot use the journal
 * @param coordinators how many run on this node
 * @param problem why it is not up. It names no address, since anyone may ask.
 */
public record NodeHealth(String status, long members, int coordinators, @Nullable String problem) {}
