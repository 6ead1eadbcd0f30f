-- A lorry: slower than a car, and bound by hgv tags and by every signed limit on its size.

local motor = require("motor")

local function size(name)
  return tonumber(os.getenv("LRPDSL_TRUCK_" .. name))
end

local metres, kilograms = Measure.parse_value_meters, Measure.parse_value_kilograms
local LIMITS = {
  { keys = { "maxheight", "maxheight:physical" }, read = metres, own = size("HEIGHT") },
  { keys = { "maxwidth", "maxwidth:physical" }, read = metres, own = size("WIDTH") },
  { keys = { "maxlength" }, read = metres, own = size("LENGTH") },
  { keys = { "maxweight", "maxweightrating" }, read = kilograms, own = 1000 * size("WEIGHT") },
}
local SPEEDS = { -- in km/h
  motorway = 80, motorway_link = 40, trunk = 70, trunk_link = 35, primary = 55, secondary = 48,
  tertiary = 35, unclassified = 22, residential = 20, living_street = 7, service = 10,
}

local function setup()
  local profile = motor.setup()
  profile.access_tags_hierarchy = Sequence { "hgv", "goods", "motor_vehicle", "motorcar", "vehicle", "access" }
  profile.restrictions = Sequence { "hgv", "motor_vehicle", "motorcar", "vehicle" }
  profile.restricted_access_tag_list["discouraged"] = true
  profile.restricted_access_tag_list["local"] = true
  -- The car's handlers read only the first of a limit's tags, so LIMITS takes their place.
  profile.vehicle_height, profile.vehicle_length, profile.vehicle_weight = 0, 0, 0
  profile.vehicle_width = size("WIDTH") - 0.01 -- for the width of the road itself
  profile.vehicle_max_speed = 80
  profile.turn_penalty, profile.properties.u_turn_penalty = 12, 90
  for highway, speed in pairs(SPEEDS) do
    profile.speeds.highway[highway] = speed
  end
  return profile
end

-- As on a sign that says "except for access".
local function spares_deliveries(element, key)
  local condition = element:get_value_by_key(key .. ":conditional") or ""
  return condition:match("none *@[ (]*destination") or condition:match("none *@[ (]*delivery")
end

-- "barred", "restricted" to those with business there, or nothing. `side` is a tag's ending.
local function verdict(element, side)
  local found
  for _, limit in ipairs(LIMITS) do
    for _, stem in ipairs(limit.keys) do
      for _, key in ipairs { stem, stem .. ":hgv", stem .. side, stem .. ":hgv" .. side } do
        local text = element:get_value_by_key(key)
        local most = text and limit.read(text)
        if text == "below_default" or (most and most < limit.own) then
          if not spares_deliveries(element, key) then
            return "barred"
          end
          found = "restricted"
        end
      end
    end
  end
  return found
end

local function process_way(profile, way, result, relations)
  motor.process_way(profile, way, result, relations)
  local signed = Measure.get_max_speed(way:get_value_by_key("maxspeed:hgv"))
  for _, side in ipairs { "forward", "backward" } do
    local speed, rate = side .. "_speed", side .. "_rate"
    if result[side .. "_mode"] ~= mode.inaccessible then
      local found = verdict(way, ":" .. side)
      if found == "barred" then
        result[side .. "_mode"] = mode.inaccessible
      elseif found then
        result[side .. "_restricted"] = true
      end
      local most = signed and signed * profile.speed_reduction
      if most and most > 0 and result[speed] > most then
        result[rate], result[speed] = result[rate] * most / result[speed], most
      end
    end
  end
end

local function process_node(profile, node, result, relations)
  motor.process_node(profile, node, result, relations)
  -- A sign beside the road speaks of another place, and the road there has its own tags.
  if not node:get_value_by_key("traffic_sign") and verdict(node, "") == "barred" then
    obstacle_map:add(node, Obstacle.new(obstacle_type.barrier))
  end
end

return {
  setup = setup,
  process_way = process_way,
  process_node = process_node,
  process_turn = motor.process_turn,
}
