-- OSRM's car, which here also keeps off paths, and stops neither in a tunnel nor on a motorway.

local car = require("car")

local PATHS = Set { "bridleway", "corridor", "cycleway", "footway", "path", "pedestrian" }
local MOTORWAYS = Set { "motorway", "motorway_link" }

local function setup()
  local profile = car.setup()
  profile.excludable = Sequence {} -- each set would be contracted into a graph of its own
  return profile
end

-- On a path, a general access=yes is meant for those who walk or cycle.
local function admits_motors(profile, way)
  for _, key in ipairs(profile.access_tags_hierarchy) do
    if key ~= "access" and key ~= "vehicle" and way:get_value_by_key(key) then
      return true
    end
  end
  return false
end

local function process_way(profile, way, result, relations)
  local highway, tunnel = way:get_value_by_key("highway"), way:get_value_by_key("tunnel")
  if PATHS[highway] and not admits_motors(profile, way) then
    return
  end
  car.process_way(profile, way, result, relations)
  if MOTORWAYS[highway] or tunnel == "yes" then
    result.is_startpoint = false
  end
end

return {
  setup = setup,
  process_way = process_way,
  process_node = car.process_node,
  process_turn = car.process_turn,
}
