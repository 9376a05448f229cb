"""The plainest form of each kind of file. Together they make a tiny system that can be planned."""

TEMPLATES = {
    "trips": """\
start_time,end_time,start_station_id,end_station_id
2024-05-13 07:45,2024-05-13 07:58,1,2
2024-05-13 08:05,2024-05-13 08:21,1,3
2024-05-13 08:40,2024-05-13 08:52,2,3
2024-05-14 07:50,2024-05-14 08:02,1,2
2024-05-14 09:15,2024-05-14 09:33,3,1
""",
    "stations": """\
station_id,name,lat,lon,capacity,min_bikes,initial_bikes,route_order,truck
1,Central Station,59.9111,10.7528,30,,,,
2,City Hall,59.9120,10.7336,20,,,,
3,University,59.9399,10.7217,24,,,,
""",
    "status": """\
station_id,bikes_available,docks_available,time
1,18,12,2024-05-13 06:00
2,4,16,2024-05-13 06:00
3,7,17,2024-05-13 06:00
1,16,14,2024-05-14 06:00
2,5,15,2024-05-14 06:00
3,8,16,2024-05-14 06:00
""",
}
