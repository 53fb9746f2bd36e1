package io.evenkeel.controller.internal.coordinator;

import akka.Done;
import akka.pattern.StatusReply;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand.UserRequest;
import io.evenkeel.controller.internal.journal.Event;
import io.evenkeel.controller.internal.journal.Ledger;
import io.evenkeel.controller.internal.journal.Tuning;
import io.evenkeel.controller.internal.journal.Wishes;
import io.evenkeel.controller.internal.planning.Balancer;
import io.evenkeel.controller.internal.planning.Preview;
import io.evenkeel.controller.internal.planning.Step;
import io.evenkeel.planner.internal.Plan;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.TableEntry;
import io.evenkeel.protocol.internal.stats.Report;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Answers users' requests to a coordinator in office. A wish is journalled before its answer. */
final class Desk {
  private final Term term;
  private final Ledger ledger;
  private final Balancer balancer;

  /** A request that is not granted, with the cause and the remedy. */
  private static final class Refusal extends RuntimeException {
    Refusal(String message) {
      super(message);
    }
  }

  Desk(Term term, Ledger ledger) {
    this.term = term;
    this.ledger = ledger;
    this.balancer = term.balancer();
  }

  static <T> void refuse(UserRequest<T> request, String cause) {
    request.replyTo().tell(StatusReply.error(cause));
  }

  Outcome answer(UserRequest<?> request) {
    try {
      return dispatch(request);
    } catch (Refusal | IllegalArgumentException e) {
      refuse(request, String.valueOf(e.getMessage()));
      return Outcome.NOTHING;
    }
  }

  private Outcome dispatch(UserRequest<?> request) {
    if (request instanceof CoordinatorCommand.GetStatus query) {
      return reply(query, term.status(ledger));
    } else if (request instanceof CoordinatorCommand.GetHistory query) {
      return reply(query, new CoordinatorCommand.Past(ledger.history().latest()));
    } else if (request instanceof CoordinatorCommand.GetTable query) {
      return reply(query, Places.page(ledger.routing(), query.offset(), query.limit()));
    } else if (request instanceof CoordinatorCommand.Locate query) {
      return reply(query, Places.of(query.key(), ledger.routing()));
    } else if (request instanceof CoordinatorCommand.PreviewRebalance query) {
      return onPreviewRebalance(query);
    } else if (request instanceof CoordinatorCommand.PreviewScale query) {
      Plan plan = balancer.scalingPlan(ledger, scaleTo(query.tasks()));
      return reply(query, Preview.of(plan, balancer.rounds().reports(ledger.routing())));
    } else if (request instanceof CoordinatorCommand.Rebalance wish) {
      requireMoving();
      balancer.force();
      return started(wish);
    } else if (request instanceof CoordinatorCommand.Move wish) {
      return onMove(wish);
    } else if (request instanceof CoordinatorCommand.Scale wish) {
      return onScale(wish);
    } else if (request instanceof CoordinatorCommand.Retune wish) {
      return onRetune(wish);
    }
    return stop((CoordinatorCommand.Cancel) request, ledger.wishes().tuning(), "it was cancelled");
  }

  private Outcome onPreviewRebalance(CoordinatorCommand.PreviewRebalance query) {
    List<Report> reports =
        balancer
            .rounds()
            .current(ledger.routing())
            .orElseThrow(
                () ->
                    new Refusal(
                        "not every task has reported under the current routing yet; try again"
                            + " after the next interval"));
    balancer.preview(reports, ledger, preview -> reply(query, preview));
    return Outcome.NOTHING;
  }

  private Outcome onMove(CoordinatorCommand.Move wish) {
    requireMoving();
    if (ledger.wishes().scale() != null) {
      throw new Refusal(ledger.spec().id() + " is scaling; try again when that is done");
    }
    Map<Key, KeyMove> moves = new LinkedHashMap<>();
    for (TableEntry place : wish.places()) {
      if (place.task() < 0 || place.task() >= ledger.routing().tasks()) {
        throw new Refusal(ledger.spec().id() + " has no active task " + place.task());
      }
      int from = ledger.routing().taskOf(place.key());
      moves.put(place.key(), new KeyMove(place.key(), from, place.task()));
    }
    balancer.enqueue(List.of(Step.of(List.copyOf(moves.values()))));
    return started(wish);
  }

  private Outcome onScale(CoordinatorCommand.Scale wish) {
    Wishes.Scale scale = scaleTo(wish.tasks());
    requireMoving();
    if (ledger.wishes().scale() == null && wish.tasks() == ledger.routing().tasks()) {
      return reply(wish, Done.done());
    }
    return granted(wish, List.of(new Event.Wished(ledger.wishes().with(scale))));
  }

  private Outcome onRetune(CoordinatorCommand.Retune wish) {
    Tuning tuning = ledger.wishes().tuning().with(wish.change());
    return tuning.mode() == Tuning.Mode.OBSERVE
        ? stop(wish, tuning, "the operator was set to observe only")
        : granted(wish, List.of(new Event.Wished(new Wishes(tuning, ledger.wishes().scale()))));
  }

  /** Ends whatever is under way, and goes on with these settings. */
  private Outcome stop(UserRequest<Done> wish, Tuning tuning, String cause) {
    balancer.cancel();
    Outcome wished = granted(wish, List.of(new Event.Wished(new Wishes(tuning, null))));
    if (ledger.open() == null || !term.migrations().running()) {
      return wished;
    }
    Outcome aborted = term.migrations().abort(ledger, cause);
    return new Outcome(
        Stream.concat(aborted.events().stream(), wished.events().stream()).toList(),
        aborted.then().andThen(wished.then()));
  }

  private Wishes.Scale scaleTo(int tasks) {
    OperatorSpec spec = ledger.spec();
    if (tasks < 1) {
      throw new Refusal(
          spec.id() + " needs at least 1 active task; to stop it, deactivate or kill its topology");
    } else if (tasks > spec.tasks()) {
      throw new Refusal(
          "%s has only %d tasks, standby ones included; for %d, submit it with more parallelism"
              .formatted(spec.id(), spec.tasks(), tasks));
    }
    return ledger.wishes().scaleTo(tasks, ledger.routing().tasks());
  }

  private void requireMoving() {
    if (ledger.wishes().tuning().mode() == Tuning.Mode.OBSERVE) {
      throw new Refusal(
          ledger.spec().id()
              + " is only being observed; set its mode to manual or automatic first");
    }
  }

  private Outcome granted(UserRequest<Done> wish, List<Event> events) {
    return new Outcome(
        events,
        after -> {
          wish.replyTo().tell(StatusReply.ack());
          term.advanceSoon();
        });
  }

  private Outcome started(UserRequest<Done> wish) {
    wish.replyTo().tell(StatusReply.ack());
    return term.advance(ledger);
  }

  private static <T> Outcome reply(UserRequest<T> request, T answer) {
    request.replyTo().tell(StatusReply.success(answer));
    return Outcome.NOTHING;
  }
}
