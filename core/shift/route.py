"""One truck's stops in the making: what was promised, and where and when the stops so far leave the truck."""

from core.dispatch.crew import Crew, Situation
from core.dispatch.on_the_road import arrival_after
from core.shift.events import Stop
from core.shift.state import ShiftState
from core.system import UNKNOWN


class Route:
    def __init__(self, state: ShiftState, crew: Crew, number: int, seen: Situation) -> None:
        self.state, self.crew, self.number, self.seen = state, crew, number, seen
        self.truck, self.terms = state.trucks[number], crew.roster[number]
        self.now = round(60 * seen.minute)
        self.here, self.second = self.truck.place, max(self.now, 60 * self.terms.shift[0])
        self.stops: list[Stop] = []
        self.promise = self.truck.stops[0] if self.truck.stops else None  # until it is among the `stops`
        if sent := self.truck.sent:
            self.promise = self.stop_at(sent.place, sent.bikes or 0)._replace(is_fixed=sent.bikes is not None)

    @property
    def load(self) -> int:
        return int(self.seen.load[self.number])

    def may_call(self, place: int) -> bool:
        again = self.state.skips(self.truck, place).get(place, self.now)
        return again <= self.now and not self.state.is_closed(place)

    def stop_at(self, place: int, bikes: int, call: int = UNKNOWN) -> Stop:
        """As the next one."""
        driving = self.crew.drive_seconds(self.here, place, self.seen.pace)
        arrival = arrival_after(self.crew, self.number, self.second, driving, bikes)
        serial = 1 + max([self.truck.serial, *(stop.serial for stop in self.stops)])
        planned = self.crew.drive_seconds(self.here, place)
        return Stop(serial, place, bikes, self.second, arrival, planned, call=call)

    def possible(self, place: int, bikes: int) -> int:
        """As many of them as the truck and the place allow. A depot takes any number."""
        room = self.load if self.state.opening.is_depot(place) else self.seen.most_left[place]
        most = min(self.terms.capacity - self.load, self.seen.most_taken[place])
        return int(min(max(bikes, -self.load, -room), most))

    def settled_count(self) -> int | None:
        """The promised stop's, if the dispatcher may not change it.

        Once the truck may be there, readings can show the driver's own work, which must not eat up the count.
        """
        assert self.promise
        stop, state = self.promise, self.state
        if stop.is_fixed:
            return self.possible(stop.place, stop.bikes)
        if state.opening.is_depot(stop.place) or state.stock.time <= (there := state.earliest_arrival(stop)):
            return None
        if state.stock.gone_since(stop.place, there) * stop.bikes <= 0:
            return None
        return min(max(stop.bikes, -self.load), self.terms.capacity - self.load)

    def keep_promise(self, bikes: int) -> None:
        assert self.promise
        stop, self.promise = self.promise._replace(bikes=bikes), None
        self.add(stop)

    def add(self, stop: Stop) -> None:
        """And do it, in the situation."""
        seen, place = self.seen, stop.place
        self.stops.append(stop)
        self.here, self.second = place, max(stop.arrival, self.now) + self.crew.stop_seconds(stop.bikes)
        seen.place[self.number] = seen.last_call[self.number] = place
        seen.load[self.number] += stop.bikes
        seen.stock[place] = min(max(seen.stock[place] - stop.bikes, 0), self.crew.docks[place])
        seen.most_taken[place] = max(seen.most_taken[place] - stop.bikes, 0)
        seen.most_left[place] = max(seen.most_left[place] + stop.bikes, 0)

    def note(self, place: int, bikes: int, set_off: int, arrival: int) -> None:
        """A stop that has been done in the situation already. A promise keeps its times."""
        stop = self.promise or self.stop_at(place, bikes)._replace(set_off=set_off, arrival=arrival)
        self.stops.append(stop._replace(bikes=bikes))
        self.here, self.promise = place, None

    def go_home(self) -> None:
        """And unload."""
        if (self.here != self.terms.depot or self.load) and self.may_call(self.terms.depot):
            self.add(self.stop_at(self.terms.depot, -self.load)._replace(is_fixed=True))
