package io.evenkeel.controller.internal.http;

/**
 * The answer of {@code /health}.
 *
 * @param status {@code up}, or {@code joining} while the node is in no cluster
 * @param coordinators how many run on this node
 */
public record NodeHealth(String status, long members, int coordinators) {}
