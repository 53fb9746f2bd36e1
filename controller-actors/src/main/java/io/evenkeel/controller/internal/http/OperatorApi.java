package io.evenkeel.controller.internal.http;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.Done;
import akka.http.javadsl.model.HttpResponse;
import akka.pattern.StatusReply;
import io.evenkeel.controller.internal.Controller.Listed;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.coordinator.Places;
import io.evenkeel.controller.internal.journal.MigrationRecord;
import io.evenkeel.controller.internal.journal.Tuning;
import io.evenkeel.controller.internal.node.Actors;
import io.evenkeel.controller.internal.planning.Preview;
import io.evenkeel.protocol.internal.message.OperatorId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The endpoints about topologies and their operators. */
final class OperatorApi {
  private static final String TOPOLOGIES = "/api/v1/topologies";
  private static final String OPERATOR = TOPOLOGIES + "/{topology}/operators/{operator}";
  private static final int NAMES_IN_A_REFUSAL = 20;

  private final Actors actors;

  OperatorApi(Actors actors) {
    this.actors = actors;
  }

  List<Endpoint> endpoints() {
    return List.of(
        Endpoint.of("GET", TOPOLOGIES, call -> ok(actors.listed().thenApply(OperatorApi::all))),
        Endpoint.of("GET", TOPOLOGIES + "/{topology}", this::topology),
        view("", operator -> operator),
        view("/load", operator -> Views.Load.of(operator.status())),
        view("/hot-keys", operator -> new Views.HotKeys(operator.status().traffic().hotKeys())),
        view("/settings", operator -> Views.Settings.of(operator.status().settings())),
        about("GET", "/series", (call, known) -> ok(actors.series(idOf(known)))),
        about("GET", "/key", this::locate).taking("key", "type"),
        about("GET", "/table", this::table).taking("offset", "limit"),
        about("GET", "/migrations", this::migrations),
        about("POST", "/rebalance", this::rebalance),
        about("POST", "/scale", this::scale),
        about("POST", "/cancel", this::cancel),
        about("PATCH", "/settings", this::retune));
  }

  private Endpoint view(String path, Function<Views.Operator, Object> part) {
    return about("GET", path, (call, known) -> ok(current(known).thenApply(part)));
  }

  private Endpoint about(
      String method, String path, BiFunction<Call, Listed, CompletionStage<HttpResponse>> handler) {
    return Endpoint.of(
        method,
        OPERATOR + path,
        call -> actors.listed().thenCompose(known -> handler.apply(call, find(call, known))));
  }

  private CompletionStage<Views.Operator> current(Listed known) {
    return known.connected()
        ? actors.status(idOf(known)).thenApply(status -> Views.Operator.of(status, true))
        : completedFuture(Views.Operator.of(known.status(), false));
  }

  private CompletionStage<HttpResponse> topology(Call call) {
    String name = call.segment("topology");
    return ok(
        actors
            .listed()
            .thenApply(
                known ->
                    all(known).topologies().stream()
                        .filter(topology -> topology.name().equals(name))
                        .findFirst()
                        .orElseThrow(() -> unknown("topology '" + name + "'", known))));
  }

  private CompletionStage<HttpResponse> locate(Call call, Listed known) {
    String text =
        call.parameter("key").orElseThrow(() -> new Refusal(400, "give the key as ?key=TEXT"));
    KeyType type = call.parameter("type").map(KeyType::named).orElse(KeyType.STRING);
    return ok(actors.locate(idOf(known), type.read(text)));
  }

  private CompletionStage<HttpResponse> table(Call call, Listed known) {
    int offset = call.number("offset", 0, 0, Integer.MAX_VALUE);
    int limit = call.number("limit", Places.MAX_PAGE, 1, Places.MAX_PAGE);
    return ok(actors.table(idOf(known), offset, limit));
  }

  private CompletionStage<HttpResponse> migrations(Call call, Listed known) {
    return ok(actors.history(idOf(known)).thenApply(OperatorApi::newestFirst));
  }

  private CompletionStage<HttpResponse> rebalance(Call call, Listed known) {
    OperatorId id = reachable(known);
    if (!Json.body(call.body(), Views.Rebalance.class).dryRun()) {
      return accepted(actors.rebalance(id), known);
    }
    return ok(actors.previewRebalance(id).exceptionally(OperatorApi::notYet));
  }

  private CompletionStage<HttpResponse> scale(Call call, Listed known) {
    Views.Scale wish = Json.body(call.body(), Views.Scale.class);
    int tasks =
        Optional.ofNullable(wish.tasks())
            .orElseThrow(() -> new Refusal(400, "give the number of tasks, as in {\"tasks\": 20}"));
    OperatorId id = reachable(known);
    return wish.dryRun()
        ? ok(actors.previewScale(id, tasks))
        : accepted(actors.scale(id, tasks), known);
  }

  private CompletionStage<HttpResponse> cancel(Call call, Listed known) {
    Json.body(call.body(), Views.Cancel.class);
    return accepted(actors.cancel(idOf(known)), known);
  }

  private CompletionStage<HttpResponse> retune(Call call, Listed known) {
    Tuning.Change change = Json.body(call.body(), Tuning.Change.class);
    try {
      // The coordinator would refuse it too, but could not say that the request is at fault.
      known.status().settings().with(change);
    } catch (IllegalArgumentException e) {
      throw new Refusal(400, String.valueOf(e.getMessage()));
    }
    return ok(
        actors
            .retune(idOf(known), change)
            .thenCompose(done -> actors.status(idOf(known)))
            .thenApply(status -> Views.Settings.of(status.settings())));
  }

  private CompletionStage<HttpResponse> accepted(CompletionStage<Done> wish, Listed known) {
    return wish.thenCompose(done -> current(known)).thenApply(now -> Json.response(202, now));
  }

  /** A preview of a rebalance is refused only for want of reports, which will come. */
  private static Preview notYet(Throwable failure) {
    Throwable cause = Routes.unwrapped(failure);
    throw cause instanceof StatusReply.ErrorMessage
        ? new Refusal(503, String.valueOf(cause.getMessage()))
        : new CompletionException(cause);
  }

  private static CompletionStage<HttpResponse> ok(CompletionStage<?> body) {
    return body.thenApply(ready -> Json.response(200, ready));
  }

  private static Views.Migrations newestFirst(List<MigrationRecord> history) {
    List<Views.Migration> all = new ArrayList<>(history.stream().map(Views.Migration::of).toList());
    Collections.reverse(all);
    return new Views.Migrations(all);
  }

  private static Views.Topologies all(List<Listed> known) {
    Map<String, List<Views.Operator>> byTopology = new TreeMap<>();
    for (Listed listed : known) {
      OperatorStatus status = listed.status();
      byTopology
          .computeIfAbsent(status.id().topology(), name -> new ArrayList<>())
          .add(Views.Operator.of(status, listed.connected()));
    }
    return new Views.Topologies(
        byTopology.entrySet().stream()
            .map(entry -> new Views.Topology(entry.getKey(), entry.getValue()))
            .toList());
  }

  private static Listed find(Call call, List<Listed> known) {
    String topology = call.segment("topology");
    String operator = call.segment("operator");
    return known.stream()
        .filter(one -> idOf(one).topology().equals(topology))
        .filter(one -> idOf(one).operator().equals(operator))
        .findFirst()
        .orElseThrow(() -> unknown("operator '" + topology + "/" + operator + "'", known));
  }

  private static Refusal unknown(String what, List<Listed> known) {
    if (known.isEmpty()) {
      return new Refusal(404, "there is no " + what + ": no topology is connected");
    }
    int more = known.size() - NAMES_IN_A_REFUSAL;
    return new Refusal(
        404,
        known.stream()
            .limit(NAMES_IN_A_REFUSAL)
            .map(one -> idOf(one).toString())
            .collect(
                Collectors.joining(
                    ", ",
                    "there is no " + what + "; the controller knows ",
                    more > 0 ? " and " + more + " more" : "")));
  }

  private static OperatorId reachable(Listed known) {
    if (!known.connected()) {
      throw new Refusal(503, "no worker of " + idOf(known) + " is connected");
    }
    return idOf(known);
  }

  private static OperatorId idOf(Listed known) {
    return known.status().id();
  }
}
