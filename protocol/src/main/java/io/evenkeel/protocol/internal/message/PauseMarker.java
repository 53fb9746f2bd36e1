package io.evenkeel.protocol.internal.message;

import io.evenkeel.protocol.internal.routing.Attempt;

/** Follows a sender's last tuple for the moving keys down the data path. */
public record PauseMarker(Attempt attempt, int sender) {}
